/** The names and SIP bodies of TS 24.379. */
@NullMarked
package dev.muster.protocol.mcptt;

import org.jspecify.annotations.NullMarked;
