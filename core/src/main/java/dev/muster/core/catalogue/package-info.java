/** How a parameter is declared, read, written and compared. */
@NullMarked
package dev.muster.core.catalogue;

import org.jspecify.annotations.NullMarked;
