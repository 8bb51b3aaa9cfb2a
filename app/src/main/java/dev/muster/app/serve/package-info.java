/** {@code muster serve}, {@code backup} and {@code restore}, and where their settings come from. */
@NullMarked
package dev.muster.app.serve;

import org.jspecify.annotations.NullMarked;
