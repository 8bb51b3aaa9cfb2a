/** MCPTT groups: their parameters, and their document of TS 24.481. */
@NullMarked
package dev.muster.core.group;

import org.jspecify.annotations.NullMarked;
