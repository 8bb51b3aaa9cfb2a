/** {@code muster serve}, and where its settings come from. */
@NullMarked
package dev.muster.app.serve;

import org.jspecify.annotations.NullMarked;
