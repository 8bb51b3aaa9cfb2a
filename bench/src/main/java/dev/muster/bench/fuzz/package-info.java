/** What {@code bench/fuzz} runs: a target for each of Muster's parsers. */
@NullMarked
package dev.muster.bench.fuzz;

import org.jspecify.annotations.NullMarked;
