/** Pure decisions that give their reason. */
@NullMarked
package dev.muster.core.policy;

import org.jspecify.annotations.NullMarked;
