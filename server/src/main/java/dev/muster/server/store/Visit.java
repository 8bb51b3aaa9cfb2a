package dev.muster.server.store;

import dev.muster.core.McService;
import dev.muster.core.McpttId;
import dev.muster.core.MigrationProcedure;
import dev.muster.protocol.xcap.DocumentSelector;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * One user's stay in a partner system, in one service. Both systems have one, with the same ID.
 *
 * @param domain the other system's
 * @param user the ID in that service
 * @param index that of the profile
 * @param confirmed when the other system last agreed that it runs
 * @param basis what the modified profile was made from: at home the profile's ETag, at the partner
 *     a digest of its terms
 * @param due counts the changes that the other system has not had yet
 * @param ended why; null while it runs
 */
public record Visit(
    String domain,
    String id,
    Direction direction,
    String userName,
    McService service,
    McpttId user,
    int index,
    MigrationProcedure procedure,
    Instant since,
    Instant confirmed,
    String basis,
    int due,
    @Nullable String ended) {

  /** Seen from this system. */
  public enum Direction {
    AWAY(MigrationProcedure.HOME),
    VISITING(MigrationProcedure.PARTNER);

    private final MigrationProcedure leading;

    Direction(MigrationProcedure leading) {
      this.leading = leading;
    }
  }

  /** Whether this system is the one that runs the procedure. The other only tells it to. */
  public boolean isLed() {
    return procedure == direction.leading;
  }

  /** Where this system keeps the modified profile. At home, only procedure HOME has one. */
  public DocumentSelector profile() {
    DocumentSelector own = DocumentSelector.profile(service, user, index);
    return direction == Direction.AWAY ? own.modifiedBy(domain) : own;
  }

  /** In the place of an earlier state of the same visit. */
  public Visit continuing(Visit old) {
    return new Visit(
        domain, id, direction, userName, service, user, index, procedure, old.since, confirmed,
        basis, old.due, null);
  }

  /** With one more change to pass on. */
  public Visit changed() {
    return with(procedure, basis, due + 1, ended);
  }

  /** The other system has a change, and waits for this one to run the procedure. */
  public Visit changedThere() {
    return with(direction.leading, basis, due + 1, ended);
  }

  /** The changes that {@code seen} had are passed on, and later ones still wait. */
  public Visit delivered(Visit seen) {
    return with(procedure, basis, due == seen.due ? 0 : due, ended);
  }

  public Visit basedOn(String newBasis) {
    return with(procedure, newBasis, due, ended);
  }

  public Visit endedBecause(String why) {
    return with(procedure, basis, due, why);
  }

  private Visit with(
      MigrationProcedure newProcedure, String newBasis, int newDue, @Nullable String why) {
    return new Visit(
        domain,
        id,
        direction,
        userName,
        service,
        user,
        index,
        newProcedure,
        since,
        confirmed,
        newBasis,
        newDue,
        why);
  }
}
