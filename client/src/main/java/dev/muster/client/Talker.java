package dev.muster.client;

import dev.muster.core.Coordinate;
import dev.muster.core.Internal;
import dev.muster.core.McpttId;
import java.util.Optional;

/**
 * Who has the floor.
 *
 * @param alias empty if the user has none; users can choose theirs, so show the ID as well
 * @param location present only if the user has the right to give it
 */
public record Talker(McpttId id, String alias, Optional<Coordinate> location) {
  @Internal
  public Talker {}
}
