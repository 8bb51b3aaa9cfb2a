/** Web pages for administrators and users. They act only through the API. */
@NullMarked
package dev.muster.console;

import org.jspecify.annotations.NullMarked;
