package dev.muster.core.policy;

import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.core.profile.UserProfile;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Decides which of a user's profiles a client gets (TS 23.179 10.1.4.2, 10.1.4.5). */
public final class ProfileSelection {
  private ProfileSelection() {}

  /** The profile to use, or why there is none. */
  public sealed interface Outcome {}

  public record Selected(UserProfile profile) implements Outcome {}

  public record Refused(String reason) implements Outcome {}

  /**
   * Answers a client's request.
   *
   * @param requested the index it asked for, if any
   * @param active the index it has now, if any
   */
  public static Outcome select(
      List<UserProfile> profiles, @Nullable Integer requested, @Nullable Integer active) {
    // Some clients send 0 whatever they chose.
    if (requested == null || (requested == 0 && find(profiles, 0).isEmpty())) {
      return keepOrFallBack(profiles, active);
    }
    return find(profiles, requested)
        .map(ProfileSelection::ifEnabled)
        .orElseGet(() -> new Refused("user profile " + requested + " does not exist"));
  }

  /** The active profile while it can be used, and otherwise the pre-selected one. */
  public static Outcome keepOrFallBack(List<UserProfile> profiles, @Nullable Integer active) {
    return Optional.ofNullable(active)
        .flatMap(index -> find(profiles, index))
        .filter(UserProfile::isEnabled)
        .or(() -> profiles.stream().filter(UserProfile::isPreSelected).findFirst())
        .map(ProfileSelection::ifEnabled)
        .orElseGet(() -> new Refused("the user has no profile"));
  }

  /** A sole profile is pre-selected with or without the mark (TS 24.484 8.3.2.1). */
  public static List<UserProfile> withImpliedMark(List<UserProfile> profiles) {
    return profiles.size() == 1
        ? List.of(profiles.get(0).with(ProfileCatalogue.PRE_SELECTED, true))
        : profiles;
  }

  public static Optional<UserProfile> find(List<UserProfile> profiles, int index) {
    return profiles.stream().filter(profile -> profile.index() == index).findFirst();
  }

  private static Outcome ifEnabled(UserProfile profile) {
    return profile.isEnabled()
        ? new Selected(profile)
        : new Refused("user profile " + profile.index() + " is disabled");
  }
}
