/** Whom a group call or alert is for: one group, a regroup, a broadcast group or an area. */
@NullMarked
package dev.muster.server.audience;

import org.jspecify.annotations.NullMarked;
