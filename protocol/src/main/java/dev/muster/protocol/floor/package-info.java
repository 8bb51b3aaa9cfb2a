/** Floor control messages, and the participant's side of TS 24.380. */
@NullMarked
package dev.muster.protocol.floor;

import org.jspecify.annotations.NullMarked;
