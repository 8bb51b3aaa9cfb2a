package dev.muster.core.migration;

import dev.muster.core.McService;
import dev.muster.core.McpttId;
import dev.muster.core.catalogue.InvalidValueException;
import dev.muster.core.catalogue.Parameter;
import dev.muster.core.catalogue.Values;
import dev.muster.core.policy.EmergencyPolicy;
import dev.muster.core.policy.PowerPolicy;
import dev.muster.core.profile.EntryFields;
import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.core.profile.ProfileFormat;
import dev.muster.core.profile.ProfileXml;
import dev.muster.core.profile.UserProfile;
import dev.muster.core.schema.SchemaEditor;
import dev.muster.core.xml.Namespace;
import dev.muster.core.xml.XmlDocument;
import dev.muster.core.xml.XmlElement;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;

/**
 * What a partner imposes on a visitor's profile (TS 23.280 10.1.4.1). A key that a service's
 * profile lacks does nothing there.
 *
 * @param grant the powers that a visitor keeps; all others are withheld
 * @param set values in place of the primary system's
 * @param max the highest value of a number
 * @param deny what is withdrawn, whatever the others say
 * @param area the borders of the service area; empty for everywhere
 */
public record VisitorPolicy(
    Set<Parameter<?>> grant,
    Map<Parameter<?>, Object> set,
    Map<Parameter<?>, Integer> max,
    Set<Parameter<?>> deny,
    List<McpttId> addGroups,
    List<String> area) {

  /** These make a profile the one that it is. */
  private static final Set<Parameter<?>> FIXED =
      Set.of(
          ProfileCatalogue.MCPTT_ID,
          ProfileCatalogue.INDEX,
          ProfileCatalogue.PRE_SELECTED,
          ProfileCatalogue.ENABLED);

  /** Throws {@link InvalidValueException} for a key that cannot be used so. */
  public VisitorPolicy {
    check(
        "grant", grant, Powers.ALL::contains, "is no power over others; a visitor keeps it anyway");
    check("set", set.keySet(), one -> !FIXED.contains(one), "is the primary system's alone");
    check("deny", deny, one -> !FIXED.contains(one), "is the primary system's alone");
    check("deny", deny, one -> !(one.type().absent() instanceof Integer), "is a number; use max");
    check("max", max.keySet(), one -> !FIXED.contains(one), "is the primary system's alone");
  }

  private static void check(
      String list, Set<Parameter<?>> parameters, Predicate<Parameter<?>> fits, String otherwise) {
    parameters.stream()
        .filter(fits.negate())
        .findFirst()
        .ifPresent(
            one -> {
              throw new InvalidValueException(list + ": " + one + " " + otherwise);
            });
  }

  /**
   * The valid document as modified. This uses up the tree.
   *
   * @param domain the partner's
   */
  public byte[] apply(XmlDocument tree, ProfileXml.Read read, String domain) {
    SchemaEditor editor = new SchemaEditor(ProfileFormat.of(read.root()).schema(), read.root());
    read.extras().stream()
        .filter(extra -> !extra.path().contains("@"))
        .forEach(extra -> strip(extra.element(), editor));
    return ProfileXml.update(
        tree.withRoot(read.root()), read.profile(), apply(read.profile(), domain));
  }

  private UserProfile apply(UserProfile sent, String domain) {
    UserProfile offered =
        sent.with(ProfileCatalogue.SERVICE_AREA, area)
            .with(ProfileCatalogue.OTHER_ORGANIZATIONS, List.of());
    UserProfile profile =
        new UserProfile(Values.of(sent.values().parameters(), one -> decide(one, offered)));
    if (!set.containsKey(ProfileCatalogue.OTHER_ORGANIZATIONS)
        && !deny.contains(ProfileCatalogue.OTHER_ORGANIZATIONS)
        && hasPower(profile)) {
      profile = profile.with(ProfileCatalogue.OTHER_ORGANIZATIONS, List.of(PowerPolicy.ALL));
    }
    List<Values> groups = new ArrayList<>(profile.get(ProfileCatalogue.GROUPS));
    List<McpttId> listed = profile.groups();
    addGroups.stream()
        .filter(id -> !listed.contains(id))
        .forEach(
            id ->
                groups.add(
                    Values.absent(ProfileCatalogue.GROUPS.fields())
                        .with(EntryFields.URI, id.toString())));
    profile = profile.with(ProfileCatalogue.GROUPS, groups);
    return profile.service() == McService.MCPTT ? reaim(profile, domain) : profile;
  }

  private Object decide(Parameter<?> parameter, UserProfile sent) {
    if (deny.contains(parameter)) {
      return parameter.type().absent();
    }
    boolean withheld = Powers.ALL.contains(parameter) && !grant.contains(parameter);
    Object value =
        set.getOrDefault(parameter, withheld ? parameter.type().absent() : sent.get(parameter));
    return value instanceof Integer number
        ? Math.min(number, max.getOrDefault(parameter, number))
        : value;
  }

  private static boolean hasPower(UserProfile profile) {
    return Powers.ALL.stream()
        .anyMatch(
            power ->
                profile.values().has(power) && !profile.get(power).equals(power.type().absent()));
  }

  /**
   * An emergency must not be bound to a group that does not admit the visitor, or a user who is not
   * here.
   */
  private UserProfile reaim(UserProfile profile, String domain) {
    List<String> admitting = addGroups.stream().map(McpttId::toString).toList();
    UserProfile aimed = profile;
    for (EmergencyPolicy.Kind kind : EmergencyPolicy.Kind.values()) {
      Values target = profile.get(kind.target());
      if (isOpen(kind.target())
          && (target.equals(Values.NONE)
              || !admitting.contains(target.get(EntryFields.TARGET_GROUP)))) {
        aimed =
            aimed.with(
                kind.target(),
                Values.absent(kind.target().fields())
                    .with(EntryFields.GROUP_MODE, EntryFields.CURRENTLY_SELECTED_GROUP)
                    .with(
                        EntryFields.TARGET_GROUP,
                        addGroups.isEmpty() ? "" : addGroups.get(0).toString()));
      }
    }
    for (Parameter<Values> recipient :
        List.of(
            ProfileCatalogue.EMERGENCY_PRIVATE_RECIPIENT,
            ProfileCatalogue.EMERGENCY_ALERT_RECIPIENT)) {
      Values target = profile.get(recipient);
      if (isOpen(recipient)
          && !target.equals(Values.NONE)
          && !target.get(EntryFields.RECIPIENT).endsWith("@" + domain)) {
        aimed =
            aimed.with(
                recipient,
                Values.absent(recipient.fields())
                    .with(EntryFields.RECIPIENT_MODE, EntryFields.LOCALLY_DETERMINED));
      }
    }
    return aimed;
  }

  private boolean isOpen(Parameter<?> parameter) {
    return !set.containsKey(parameter) && !deny.contains(parameter);
  }

  /**
   * Takes out the rights that no parameter covers. Muster grants nothing for them, but another
   * vendor's device might.
   */
  private static void strip(XmlElement element, SchemaEditor editor) {
    if (element.name().equals(Namespace.COMMON_POLICY.name("rule"))
        || element.localName().startsWith("allow-")
        || element.name().equals(ProfileFormat.of(element).partner())) {
      editor.detach(element);
    } else {
      element.children().forEach(child -> strip(child, editor));
    }
  }
}
