/** The kinds of configuration document of TS 24.484 and what makes each valid. */
@NullMarked
package dev.muster.core.document;

import org.jspecify.annotations.NullMarked;
