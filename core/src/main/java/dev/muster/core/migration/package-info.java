/** What a partner changes in a profile, and what its primary system accepts (TS 23.280 10.1.4). */
@NullMarked
package dev.muster.core.migration;

import org.jspecify.annotations.NullMarked;
