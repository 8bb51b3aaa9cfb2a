package dev.muster.core.policy;

import static dev.muster.core.policy.Warning.NOT_ALLOWED;

import dev.muster.core.Condition;
import dev.muster.core.McpttId;
import dev.muster.core.catalogue.Parameter;
import dev.muster.core.catalogue.Values;
import dev.muster.core.group.GroupCatalogue;
import dev.muster.core.profile.EntryFields;
import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.core.profile.UserProfile;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;

/**
 * Who may raise and cancel what, and where it goes (TS 24.379 6.2.8.1, 6.3.3.1.13). A decision is
 * empty if it is allowed.
 */
public record EmergencyPolicy(UserProfile profile) {
  /** The parameters of one kind of emergency in a group. */
  public enum Kind {
    CALL(
        ProfileCatalogue.ALLOW_EMERGENCY_GROUP_CALL,
        ProfileCatalogue.EMERGENCY_GROUP,
        GroupCatalogue.ALLOW_EMERGENCY_CALL),
    IMMINENT_PERIL_CALL(
        ProfileCatalogue.ALLOW_IMMINENT_PERIL_CALL,
        ProfileCatalogue.IMMINENT_PERIL_GROUP,
        GroupCatalogue.ALLOW_IMMINENT_PERIL_CALL),
    ALERT(
        ProfileCatalogue.ALLOW_ACTIVATE_EMERGENCY_ALERT,
        ProfileCatalogue.EMERGENCY_ALERT_GROUP,
        GroupCatalogue.ALLOW_EMERGENCY_ALERT);

    @SuppressWarnings("ImmutableEnumChecker") // A parameter never changes once it is built.
    private final Rows rows;

    Kind(Parameter<Boolean> right, Parameter<Values> target, Parameter<Boolean> permission) {
      rows = new Rows(right, target, permission);
    }

    public static Kind of(Condition condition) {
      return condition == Condition.IMMINENT_PERIL ? IMMINENT_PERIL_CALL : CALL;
    }

    public Parameter<Values> target() {
      return rows.target();
    }
  }

  private record Rows(
      Parameter<Boolean> right, Parameter<Values> target, Parameter<Boolean> permission) {}

  /** The dedicated group, or else the selected one, or else the profile's default. */
  public Optional<McpttId> group(Kind kind, Optional<McpttId> selected) {
    Values entry = profile.get(kind.target());
    return fixed(entry, EntryFields.TARGET_GROUP, EntryFields.GROUP_MODE)
        .or(() -> selected)
        .or(() -> named(entry, EntryFields.TARGET_GROUP));
  }

  /** The user that the entry names, whether pre-configured or as the default. */
  public Optional<McpttId> recipient(Parameter<Values> parameter) {
    return named(profile.get(parameter), EntryFields.RECIPIENT);
  }

  /**
   * The user's right, the profile's target and the group's permission.
   *
   * @param permitted whether the group grants this user one of its rights
   */
  public Optional<Denial> raise(Kind kind, McpttId group, Predicate<Parameter<Boolean>> permitted) {
    Rows rows = kind.rows;
    return NOT_ALLOWED
        .without(rows.right(), profile)
        .or(() -> keepsTo(rows.target(), EntryFields.TARGET_GROUP, EntryFields.GROUP_MODE, group))
        .or(
            () ->
                permitted.test(rows.permission())
                    ? Optional.empty()
                    : Optional.of(
                        NOT_ALLOWED.by(rows.permission(), group + " does not permit it")));
  }

  /** It needs none of the rights of an ordinary private call. */
  public Optional<Denial> callUser(McpttId callee) {
    return NOT_ALLOWED
        .without(ProfileCatalogue.ALLOW_EMERGENCY_PRIVATE_CALL, profile)
        .or(() -> keepsTo(ProfileCatalogue.EMERGENCY_PRIVATE_RECIPIENT, callee));
  }

  public Optional<Denial> alertUser(McpttId recipient) {
    Parameter<Values> target = ProfileCatalogue.EMERGENCY_ALERT_RECIPIENT;
    return NOT_ALLOWED
        .without(ProfileCatalogue.ALLOW_ACTIVATE_EMERGENCY_ALERT, profile)
        .or(
            () ->
                profile.get(target).equals(Values.NONE)
                    ? Optional.of(NOT_ALLOWED.by(target, "the user's alerts go to groups only"))
                    : keepsTo(target, recipient));
  }

  /** Ending a group's condition. Whoever declared it needs the right too. */
  public Optional<Denial> cancel(Condition condition) {
    return NOT_ALLOWED.without(
        condition == Condition.IMMINENT_PERIL
            ? ProfileCatalogue.ALLOW_CANCEL_IMMINENT_PERIL
            : ProfileCatalogue.ALLOW_CANCEL_GROUP_EMERGENCY,
        profile);
  }

  private Optional<Denial> keepsTo(Parameter<Values> target, McpttId user) {
    return keepsTo(target, EntryFields.RECIPIENT, EntryFields.RECIPIENT_MODE, user);
  }

  private Optional<Denial> keepsTo(
      Parameter<Values> target, Parameter<String> uri, Parameter<String> mode, McpttId asked) {
    return fixed(profile.get(target), uri, mode)
        .filter(only -> !only.equals(asked))
        .map(only -> NOT_ALLOWED.by(target, "it must go to " + only));
  }

  /** An entry that fixes its target and names none must not leave the user without any. */
  private static Optional<McpttId> fixed(
      Values entry, Parameter<String> uri, Parameter<String> mode) {
    return named(entry, uri)
        .filter(
            id ->
                List.of(EntryFields.DEDICATED_GROUP, EntryFields.PRE_CONFIGURED)
                    .contains(entry.get(mode)));
  }

  private static Optional<McpttId> named(Values entry, Parameter<String> uri) {
    return entry.equals(Values.NONE) ? Optional.empty() : McpttId.parse(entry.get(uri));
  }
}
