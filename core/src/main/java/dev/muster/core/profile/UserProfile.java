package dev.muster.core.profile;

import dev.muster.core.Internal;
import dev.muster.core.McService;
import dev.muster.core.McpttId;
import dev.muster.core.Protection;
import dev.muster.core.Words;
import dev.muster.core.catalogue.Entity;
import dev.muster.core.catalogue.Parameter;
import dev.muster.core.catalogue.Values;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An immutable, typed view of one revision of an MC service user profile. */
public final class UserProfile {
  private final Values values;
  private volatile @Nullable List<McpttId> groups;

  @Internal
  public UserProfile(Values values) {
    this.values = values;
  }

  /** The profile of a new user. */
  @Internal
  public static UserProfile initial(
      McService service, McpttId id, int index, String displayName, String organization) {
    return new UserProfile(Values.of(ProfileFormat.of(service).parameters(), Parameter::initial))
        .with(ProfileCatalogue.MCPTT_ID, id.toString())
        .with(ProfileCatalogue.INDEX, index)
        .with(ProfileCatalogue.NAME, "Profile " + index)
        .with(ProfileCatalogue.DISPLAY_NAME, displayName)
        .with(ProfileCatalogue.ORGANIZATION, organization);
  }

  /** The value of a parameter of {@link ProfileCatalogue}. */
  public <T> T get(Parameter<T> parameter) {
    return values.get(parameter);
  }

  public McService service() {
    return ProfileFormat.of(values).service();
  }

  public int index() {
    return get(ProfileCatalogue.INDEX);
  }

  public String name() {
    return get(ProfileCatalogue.NAME);
  }

  public boolean isEnabled() {
    return get(ProfileCatalogue.ENABLED);
  }

  public boolean isPreSelected() {
    return get(ProfileCatalogue.PRE_SELECTED);
  }

  /** The on-network groups that it lists. */
  public List<McpttId> groups() {
    List<McpttId> ids = groups;
    if (ids == null) {
      ids = idsIn(ProfileCatalogue.GROUPS);
      groups = ids;
    }
    return ids;
  }

  /** The groups that it lists for off-network use. */
  public List<McpttId> offNetworkGroups() {
    return idsIn(ProfileCatalogue.OFF_NETWORK_GROUPS);
  }

  private List<McpttId> idsIn(Parameter<List<Values>> list) {
    return get(list).stream()
        .flatMap(entry -> McpttId.parse(entry.get(EntryFields.URI)).stream())
        .distinct()
        .toList();
  }

  /** The groups that a client is affiliated to as soon as this profile is active. */
  public List<McpttId> implicitAffiliations() {
    return get(ProfileCatalogue.IMPLICIT_AFFILIATIONS).stream()
        .flatMap(id -> McpttId.parse(id).stream())
        .toList();
  }

  public Values values() {
    return values;
  }

  /** A copy with one value changed. */
  public <T> UserProfile with(Parameter<T> parameter, T value) {
    return new UserProfile(values.with(parameter, value));
  }

  /** Only the parameters that the entity's column of the tables marks. */
  public UserProfile view(Entity entity) {
    return new UserProfile(values.view(entity));
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof UserProfile that && values.equals(that.values);
  }

  @Override
  public int hashCode() {
    return values.hashCode();
  }

  @Override
  public String toString() {
    return "profile " + index() + " " + Words.quote(name());
  }

  /** What the user's own private calls protect. */
  public Protection privateCallProtection() {
    return new Protection(
        get(ProfileCatalogue.ALLOW_PRIVATE_CALL_MEDIA_PROTECTION),
        get(ProfileCatalogue.ALLOW_PRIVATE_CALL_FLOOR_CONTROL_PROTECTION));
  }
}
