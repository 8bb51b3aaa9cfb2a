package dev.muster.client.internal;

import dev.muster.client.ConnectionState;
import dev.muster.core.McpttId;
import dev.muster.core.policy.ProfileSelection;
import dev.muster.core.profile.UserProfile;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What a client knows for one signed-in user. It outlives connections. Not thread-safe. */
final class SignIn {
  final McpttId user;
  final TokenKeeper tokens;
  final Profiles profiles;
  final Groups groups;
  @Nullable Integer activeIndex;

  /** As last seen, and so what to ask for again after a lost connection. */
  List<McpttId> affiliations = List.of();

  @Nullable McpttId selected;

  SignIn(Http http, TokenKeeper tokens) {
    this.user = McpttId.of(tokens.tokens().mcpttId());
    this.tokens = tokens;
    this.profiles = new Profiles(http, tokens, user);
    this.groups = new Groups(http, tokens);
  }

  Optional<UserProfile> activeProfile() {
    return activeIndex == null
        ? Optional.empty()
        : ProfileSelection.find(profiles.all(), activeIndex);
  }

  void activate(@Nullable Integer index) {
    activeIndex = index;
    if (index != null) {
      profiles.fetchIfMissing(index);
    }
  }

  View view(ConnectionState state) {
    return new View(state, user, profiles.all(), activeIndex, groups.all(), affiliations, selected);
  }
}
