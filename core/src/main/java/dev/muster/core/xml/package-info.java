/** A small XML tree that keeps comments, prefixes, attribute order and line numbers. */
@NullMarked
package dev.muster.core.xml;

import org.jspecify.annotations.NullMarked;
