/** Identities, and helpers that every other package may use. */
@NullMarked
package dev.muster.core;

import org.jspecify.annotations.NullMarked;
