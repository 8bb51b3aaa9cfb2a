/** What one user does to or asks of another: the powers of a dispatcher, call-back and presence. */
@NullMarked
package dev.muster.server.dispatch;

import org.jspecify.annotations.NullMarked;
