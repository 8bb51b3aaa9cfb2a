/** One user's SIP messages, for an administrator who looks for a fault. */
@NullMarked
package dev.muster.server.trace;

import org.jspecify.annotations.NullMarked;
