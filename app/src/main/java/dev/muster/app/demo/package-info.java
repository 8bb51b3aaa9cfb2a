/** {@code muster demo}: a sample system, and a story told with real clients. */
@NullMarked
package dev.muster.app.demo;

import org.jspecify.annotations.NullMarked;
