/** Checks the structure of a document and edits it without breaking that structure. */
@NullMarked
package dev.muster.core.schema;

import org.jspecify.annotations.NullMarked;
