/** The MCPTT off-network protocol (TS 24.379 15). */
@NullMarked
package dev.muster.protocol.monp;

import org.jspecify.annotations.NullMarked;
