package dev.muster.server.floor;

import dev.muster.protocol.floor.FloorCause;
import org.jspecify.annotations.Nullable;

/**
 * What one participant may do.
 *
 * @param denial why it may not talk, or null
 * @param overrides whether it overrides a talker whatever the priorities
 * @param hearsBoth whether N7 lets it hear the overridden talker too
 */
public record FloorRights(
    int maxPriority,
    boolean queueing,
    @Nullable FloorCause denial,
    boolean overrides,
    boolean hearsBoth) {}
