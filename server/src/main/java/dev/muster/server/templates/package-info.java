/** Templates, and the profiles that inherit from them. */
@NullMarked
package dev.muster.server.templates;

import org.jspecify.annotations.NullMarked;
