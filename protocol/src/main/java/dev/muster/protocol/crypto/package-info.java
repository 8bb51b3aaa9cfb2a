/**
 * How secrets are derived and sealed, on both sides. The primitives are the JDK's and Bouncy
 * Castle's.
 */
@NullMarked
package dev.muster.protocol.crypto;

import org.jspecify.annotations.NullMarked;
