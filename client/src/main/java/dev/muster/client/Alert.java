package dev.muster.client;

import dev.muster.core.Coordinate;
import dev.muster.core.Internal;
import dev.muster.core.McpttId;
import java.time.Instant;
import java.util.Optional;

/**
 * An emergency alert.
 *
 * @param target the group or the user that it went to
 * @param organization that of its user
 */
public record Alert(
    McpttId user,
    McpttId target,
    boolean toGroup,
    String organization,
    Optional<Coordinate> location,
    Instant raised) {
  @Internal
  public Alert {}
}
