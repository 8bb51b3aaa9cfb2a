/** {@code muster radio}: a device in the terminal. */
@NullMarked
package dev.muster.app.radio;

import org.jspecify.annotations.NullMarked;
