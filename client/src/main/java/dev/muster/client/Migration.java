package dev.muster.client;

import dev.muster.core.Internal;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Service in a partner system (TS 23.280 10.1.4.3). During a visit, all of {@link MusterClient}
 * works there, under the profile as the partner has modified it. If either system ends the visit,
 * the client goes home by itself. Do not implement it.
 */
public interface Migration {
  /**
   * A stay in a partner's system.
   *
   * @param changes how its profile differs from the one that the device last had from home
   */
  record Visit(String partner, List<Change> changes) {
    @Internal
    public Visit {}
  }

  /** One value, under its catalogue key and in its JSON form. */
  record Change(String key, @Nullable Object before, @Nullable Object after) {
    @Internal
    public Change {}
  }

  /** The domains that the user's profiles at home name as partners. */
  List<String> partners();

  /** Empty at home. */
  Optional<Visit> visit();

  /** Moves to the partner. If that fails, the client stays where it is. */
  Visit migrate(String partner);

  /**
   * Ends the visit. With home unreachable the client leaves all the same, and connects when it can.
   */
  void returnHome();
}
