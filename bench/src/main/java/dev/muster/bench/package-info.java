/** Benchmarks. They are not shipped; {@code bench/run} starts them. */
@NullMarked
package dev.muster.bench;

import org.jspecify.annotations.NullMarked;
