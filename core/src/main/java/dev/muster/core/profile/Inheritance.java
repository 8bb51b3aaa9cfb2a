package dev.muster.core.profile;

import dev.muster.core.catalogue.InvalidValueException;
import dev.muster.core.catalogue.Parameter;
import dev.muster.core.catalogue.Values;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;

/**
 * What a profile takes from its template. A value that differs from the template's is an override,
 * however it was written.
 *
 * @param inherited the template's value of each of {@link #parameters()}
 * @param kept the keys that are overrides although their values are the template's
 */
public record Inheritance(Values inherited, Set<String> kept) {
  private static final Set<Parameter<?>> PERSONAL =
      Set.of(
          ProfileCatalogue.MCPTT_ID,
          ProfileCatalogue.INDEX,
          ProfileCatalogue.DISPLAY_NAME,
          ProfileCatalogue.ORGANIZATION,
          ProfileCatalogue.NAME,
          ProfileCatalogue.ENABLED,
          ProfileCatalogue.PRE_SELECTED,
          ProfileCatalogue.ALIASES,
          ProfileCatalogue.GROUPS,
          ProfileCatalogue.LMR_KEYS,
          ProfileCatalogue.USER_INFO_ID);
  private static final List<Parameter<?>> PARAMETERS =
      ProfileCatalogue.all().stream().filter(parameter -> !isPersonal(parameter)).toList();

  /** What a profile without a template inherits: the values of a new user. */
  public static final Values INITIAL = Values.of(PARAMETERS, Parameter::initial);

  /** Whether no template can hold it. */
  public static boolean isPersonal(Parameter<?> parameter) {
    return PERSONAL.contains(parameter);
  }

  /** Those that a template can hold. */
  public static List<Parameter<?>> parameters() {
    return PARAMETERS;
  }

  /** Throws {@link InvalidValueException} for a key that is unknown or personal. */
  public static Parameter<?> withKey(Object key) {
    Parameter<?> parameter = ProfileCatalogue.withKey(key.toString());
    if (isPersonal(parameter)) {
      throw new InvalidValueException(
          parameter
              + " is set for each user, and no template holds it"
              + (parameter.equals(ProfileCatalogue.GROUPS)
                  ? "; make the users members of the group"
                  : ""));
    }
    return parameter;
  }

  public static List<Parameter<?>> withKeys(Collection<String> keys) {
    return keys.stream().<Parameter<?>>map(Inheritance::withKey).toList();
  }

  public boolean isOverride(Parameter<?> parameter, Values profile) {
    return !profile.get(parameter).equals(inherited.get(parameter))
        || kept.contains(parameter.key());
  }

  public List<Parameter<?>> overrides(Values profile) {
    return PARAMETERS.stream().filter(parameter -> isOverride(parameter, profile)).toList();
  }

  /** A profile, and what it inherits. */
  public record Heir(Values profile, Inheritance inheritance) {}

  /**
   * The profile under other template values. Its overrides stay, as does whatever {@code stays}.
   */
  public Heir moved(Values profile, Values next, Predicate<Parameter<?>> stays) {
    Set<String> stillKept = new HashSet<>();
    Values values =
        Values.of(
            ProfileCatalogue.all(),
            parameter -> {
              Object own = profile.get(parameter);
              if (!next.has(parameter)) {
                return own;
              }
              if (isOverride(parameter, profile)) {
                if (own.equals(next.get(parameter))) {
                  stillKept.add(parameter.key());
                }
                return own;
              }
              return stays.test(parameter) ? own : next.get(parameter);
            });
    return new Heir(values, new Inheritance(next, stillKept));
  }
}
