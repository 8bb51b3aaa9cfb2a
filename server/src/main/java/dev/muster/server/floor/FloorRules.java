package dev.muster.server.floor;

import dev.muster.core.configuration.ServiceConfiguration;
import java.time.Duration;

/**
 * How one call's floor is arbitrated.
 *
 * @param overridePriority the lowest priority that overrides a lower one
 * @param dual whether an overridden talker keeps the floor too (6.3.6)
 * @param cutIn whether every request takes the floor (6.3.2.2)
 * @param inactivity T4; zero is no limit
 * @param callType the bits of the floor indicator that say what call it is
 * @param timesTalkers whether T2 applies
 */
public record FloorRules(
    ServiceConfiguration service,
    int overridePriority,
    boolean dual,
    boolean cutIn,
    Duration inactivity,
    int callType,
    boolean timesTalkers) {
  public static final int NO_OVERRIDE = 256;
}
