/** XCAP addresses, node operations and bodies (RFC 4825). */
@NullMarked
package dev.muster.protocol.xcap;

import org.jspecify.annotations.NullMarked;
