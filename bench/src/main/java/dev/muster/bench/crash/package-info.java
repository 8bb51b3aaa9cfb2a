/** What a system's data is like after a kill or a full disk. A run throws at the first loss. */
@NullMarked
package dev.muster.bench.crash;

import org.jspecify.annotations.NullMarked;
