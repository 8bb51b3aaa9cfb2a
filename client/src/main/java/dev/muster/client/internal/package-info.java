/** The workings of the client. Any release may change them. */
@NullMarked
package dev.muster.client.internal;

import org.jspecify.annotations.NullMarked;
