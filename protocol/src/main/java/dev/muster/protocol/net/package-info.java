/** Event loops, timers and the sockets that SIP runs on. */
@NullMarked
package dev.muster.protocol.net;

import org.jspecify.annotations.NullMarked;
