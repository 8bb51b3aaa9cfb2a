/** The MCPTT system: its settings, and the wiring of its functional entities. */
@NullMarked
package dev.muster.server;

import org.jspecify.annotations.NullMarked;
