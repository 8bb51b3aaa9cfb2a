/** The device library. Start at {@link dev.muster.client.MusterClient}. */
@NullMarked
package dev.muster.client;

import org.jspecify.annotations.NullMarked;
