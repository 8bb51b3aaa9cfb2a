/** The log. */
@NullMarked
package dev.muster.app.log;

import org.jspecify.annotations.NullMarked;
