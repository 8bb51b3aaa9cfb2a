/** The key management client, and what protects a call's packets. */
@NullMarked
package dev.muster.client.internal.keys;

import org.jspecify.annotations.NullMarked;
