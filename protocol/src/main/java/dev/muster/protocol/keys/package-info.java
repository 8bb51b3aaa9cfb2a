/** Identity-based keys and their transport (TS 33.180, RFC 6507 to 6509). */
@NullMarked
package dev.muster.protocol.keys;

import org.jspecify.annotations.NullMarked;
