/** The MCPTT user profile of TS 23.379 annex A.3. */
@NullMarked
package dev.muster.core.profile;

import org.jspecify.annotations.NullMarked;
