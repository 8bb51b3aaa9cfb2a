/** The media distribution function: ports, the RTP relay and the way to floor control. */
@NullMarked
package dev.muster.server.media;

import org.jspecify.annotations.NullMarked;
