/** Who changed what, and how to undo it. */
@NullMarked
package dev.muster.server.history;

import org.jspecify.annotations.NullMarked;
