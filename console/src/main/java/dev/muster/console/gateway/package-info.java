/** Runs an ordinary client for each browser tab of {@code /radio} and {@code /dispatch}. */
@NullMarked
package dev.muster.console.gateway;

import org.jspecify.annotations.NullMarked;
