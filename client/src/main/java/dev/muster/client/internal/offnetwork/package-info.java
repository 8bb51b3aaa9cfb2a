/** Calls and alerts with no server (TS 24.379 10.2, 11.2, 12.2; TS 24.380 7). */
@NullMarked
package dev.muster.client.internal.offnetwork;

import org.jspecify.annotations.NullMarked;
