/** Call control (TS 24.379 10, 11): a leg is the participating function, a call the controlling. */
@NullMarked
package dev.muster.server.calls;

import org.jspecify.annotations.NullMarked;
