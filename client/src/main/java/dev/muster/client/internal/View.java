package dev.muster.client.internal;

import dev.muster.client.ConnectionState;
import dev.muster.client.Migration;
import dev.muster.core.McpttId;
import dev.muster.core.group.Group;
import dev.muster.core.policy.ProfileSelection;
import dev.muster.core.profile.UserProfile;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What the application sees of a client at one moment.
 *
 * @param atHome during a visit, what the client left at home
 */
public record View(
    ConnectionState state,
    @Nullable McpttId user,
    List<UserProfile> profiles,
    @Nullable Integer activeIndex,
    List<Group> groups,
    List<McpttId> affiliations,
    @Nullable McpttId selected,
    List<String> partners,
    Migration.@Nullable Visit visit,
    @Nullable View atHome) {

  static final View SIGNED_OUT =
      new View(
          ConnectionState.SIGNED_OUT,
          null,
          List.of(),
          null,
          List.of(),
          List.of(),
          null,
          List.of(),
          null,
          null);

  public Optional<UserProfile> activeProfile() {
    return activeIndex == null ? Optional.empty() : ProfileSelection.find(profiles, activeIndex);
  }
}
