/** What every functional entity needs: addresses, limits, refusals and workers. */
@NullMarked
package dev.muster.server.base;

import org.jspecify.annotations.NullMarked;
