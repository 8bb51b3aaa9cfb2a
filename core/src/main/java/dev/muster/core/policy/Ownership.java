package dev.muster.core.policy;

import dev.muster.core.McService;
import dev.muster.core.Words;
import dev.muster.core.catalogue.Difference;
import dev.muster.core.catalogue.Owner;
import dev.muster.core.catalogue.Reading;
import dev.muster.core.catalogue.Values;
import dev.muster.core.profile.ProfileFormat;
import dev.muster.core.profile.ProfileXml;
import dev.muster.core.xml.Namespace;
import dev.muster.core.xml.XmlElement;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.xml.namespace.QName;

/** Decides whether a change to a profile stays within what its author owns. */
public final class Ownership {
  /**
   * Partners and ProSe values that no parameter covers. Other extensions are the organisation's.
   */
  private static final Set<QName> PROVIDERS_EXTRAS =
      Stream.concat(
              Stream.of(McService.values()).map(service -> ProfileFormat.of(service).partner()),
              Stream.of(Namespace.USER_PROFILE.name("PrivateCallProSeUser")))
          .collect(Collectors.toUnmodifiableSet());

  private Ownership() {}

  /** A part of the profile that the author may not change. */
  public record Violation(String key, Owner owner) {
    public String reason() {
      return Words.oneLine(key)
          + " belongs to the "
          + (owner == Owner.PROVIDER ? "service provider" : "organisation")
          + ", and only its administrator can change it";
    }
  }

  /** For a change that touches nothing but values. */
  public static Optional<Violation> check(Owner author, Values before, Values after) {
    for (Difference change : before.differences(after)) {
      Owner owner = change.parameter().ownerIn(change.scope());
      if (!mayChange(author, owner)) {
        return Optional.of(new Violation(change.key(), owner));
      }
    }
    return Optional.empty();
  }

  public static Optional<Violation> check(
      Owner author, ProfileXml.Read before, ProfileXml.Read after) {
    return check(author, before.profile().values(), after.profile().values())
        .or(
            () ->
                Stream.concat(onlyIn(after, before), onlyIn(before, after))
                    .map(extra -> new Violation(extra.path(), ownerOf(extra)))
                    .filter(violation -> !mayChange(author, violation.owner()))
                    .findFirst())
        .or(() -> removal(author, before, after));
  }

  /** Other vendors' devices may read an absent element differently, so removing one is a change. */
  private static Optional<Violation> removal(
      Owner author, ProfileXml.Read before, ProfileXml.Read after) {
    return before.profile().values().parameters().stream()
        .filter(
            parameter ->
                parameter.type().absent() instanceof Boolean
                    || parameter.type().absent() instanceof Integer)
        .filter(
            parameter ->
                parameter.location().isIn(before.root())
                    && !parameter.location().isIn(after.root()))
        .map(parameter -> new Violation(parameter.key(), parameter.owner()))
        .filter(violation -> !mayChange(author, violation.owner()))
        .findFirst();
  }

  private static boolean mayChange(Owner author, Owner owner) {
    return author.compareTo(owner) <= 0;
  }

  private static Stream<Reading.Extra> onlyIn(ProfileXml.Read these, ProfileXml.Read those) {
    Set<String> others =
        those.extras().stream().map(Ownership::identity).collect(Collectors.toSet());
    return these.extras().stream().filter(extra -> !others.contains(identity(extra)));
  }

  /** The provider's extras may shift as the organisation edits the lists around them. */
  private static String identity(Reading.Extra extra) {
    return (ownerOf(extra) == Owner.PROVIDER ? "" : extra.path()) + extra.canonical();
  }

  private static Owner ownerOf(Reading.Extra extra) {
    XmlElement element = extra.element();
    boolean providers =
        PROVIDERS_EXTRAS.stream()
            .anyMatch(name -> element.name().equals(name) || !element.descendants(name).isEmpty());
    return providers && !extra.path().contains("@") ? Owner.PROVIDER : Owner.ORGANIZATION;
  }
}
