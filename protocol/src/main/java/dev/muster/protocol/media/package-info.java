/** Session descriptions and RTP. */
@NullMarked
package dev.muster.protocol.media;

import org.jspecify.annotations.NullMarked;
