/** The {@code muster} command. */
@NullMarked
package dev.muster.app;

import org.jspecify.annotations.NullMarked;
