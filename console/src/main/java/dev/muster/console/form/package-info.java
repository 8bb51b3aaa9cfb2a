/** Forms made from the catalogues, and values told in plain words. */
@NullMarked
package dev.muster.console.form;

import org.jspecify.annotations.NullMarked;
