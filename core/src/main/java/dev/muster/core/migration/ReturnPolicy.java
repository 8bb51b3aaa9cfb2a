package dev.muster.core.migration;

import dev.muster.core.Words;
import dev.muster.core.catalogue.Parameter;
import dev.muster.core.catalogue.Scalar;
import dev.muster.core.catalogue.Values;
import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.core.profile.ProfileXml;
import dev.muster.core.xml.XmlElement;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What a primary system demands of the profile that a partner returns (TS 23.280 10.1.4.3.2 step
 * 11).
 *
 * @param mustKeep rights that must stay, lists that must lose nothing, numbers that must not fall
 *     and other values that must not change
 * @param mayAdd where the partner may add what would otherwise count as unsafe
 */
public record ReturnPolicy(Set<Parameter<?>> mustKeep, Set<Parameter<?>> mayAdd) {
  private static final Set<Parameter<?>> IDENTITY =
      Set.of(
          ProfileCatalogue.MCPTT_ID,
          ProfileCatalogue.DISPLAY_NAME,
          ProfileCatalogue.ORGANIZATION,
          ProfileCatalogue.INDEX,
          ProfileCatalogue.ENABLED,
          ProfileCatalogue.USER_INFO_ID);

  /**
   * Why the returned profile is refused; empty if it is accepted. Both documents are valid and of
   * one service.
   *
   * @param partner the partner's HTTP address, below which it may name servers
   */
  public List<String> objections(ProfileXml.Read sent, ProfileXml.Read returned, String partner) {
    List<String> objections = new ArrayList<>();
    if (!userId(returned).equals(userId(sent))) {
      objections.add("it is another user's");
    }
    for (Parameter<?> parameter : sent.profile().values().parameters()) {
      judge(parameter, sent.profile().get(parameter), returned.profile().get(parameter))
          .ifPresent(objections::add);
    }
    Set<String> addresses = addresses(sent.profile().values()).collect(Collectors.toSet());
    for (Parameter<?> parameter : returned.profile().values().parameters()) {
      addresses(parameter, returned.profile().get(parameter))
          .filter(
              address ->
                  !mayAdd.contains(parameter)
                      && !addresses.contains(address)
                      && !address.startsWith(partner + "/"))
          .findFirst()
          .ifPresent(
              address ->
                  objections.add(parameter + " names the foreign server " + Words.quote(address)));
    }
    Set<String> extras = extras(sent).collect(Collectors.toSet());
    extras(returned)
        .filter(extra -> !extras.contains(extra))
        .findFirst()
        .ifPresent(
            extra ->
                objections.add(
                    "it has new content that no parameter covers: " + Words.quote(extra)));
    return objections;
  }

  private static Optional<String> userId(ProfileXml.Read profile) {
    return ProfileXml.userId(profile.root()).map(id -> id.text().strip());
  }

  private Optional<String> judge(Parameter<?> parameter, Object before, Object after) {
    if (before.equals(after)) {
      return Optional.empty();
    }
    if (IDENTITY.contains(parameter)) {
      return Optional.of(parameter + " must not change");
    }
    if (mustKeep.contains(parameter) && !covers(after, before)) {
      return Optional.of(parameter + " must be kept (returned.mustKeep)");
    }
    boolean unsafe = Powers.ALL.contains(parameter) || parameter.equals(ProfileCatalogue.LMR_KEYS);
    return unsafe && !mayAdd.contains(parameter) && !covers(before, after)
        ? Optional.of(parameter + " was added (returned.mayAdd)")
        : Optional.empty();
  }

  /** Whether one value gives all that the other does. */
  private static boolean covers(Object one, Object other) {
    if (one instanceof Integer number && other instanceof Integer least) {
      return number >= least;
    }
    if (one instanceof List<?> list && other instanceof List<?> part) {
      return new HashSet<>(list).containsAll(part);
    }
    return one.equals(other) || one.equals(true);
  }

  /** A device sends tokens to these, and takes keys from them. */
  private static Stream<String> addresses(Values values) {
    return values.parameters().stream()
        .flatMap(parameter -> addresses(parameter, values.get(parameter)));
  }

  private static Stream<String> addresses(Parameter<?> parameter, Object value) {
    if (value instanceof List<?> list) {
      return list.stream().flatMap(entry -> addresses(parameter, entry));
    }
    return value instanceof Values entry
        ? addresses(entry)
        : Stream.of(value.toString())
            .filter(text -> parameter.type().equals(Scalar.ADDRESS) && !text.isEmpty());
  }

  /** Leaf by leaf, since the partner may take part of an extension away. */
  private static Stream<String> extras(ProfileXml.Read profile) {
    return profile.extras().stream()
        .flatMap(
            extra ->
                extra.path().contains("@")
                    ? Stream.of(extra.canonical())
                    : leaves(extra.element(), ""));
  }

  private static Stream<String> leaves(XmlElement element, String parents) {
    String path = parents + "/" + element.localName();
    Stream<String> attributes =
        element.attributes().entrySet().stream().map(attribute -> path + "/@" + attribute);
    String text = element.text().strip();
    boolean isEmptyContainer =
        text.isEmpty() && (!element.children().isEmpty() || element.localName().equals("anyExt"));
    Stream<String> own =
        isEmptyContainer
            ? Stream.empty()
            : Stream.of(path + "=" + text + " in " + element.name().getNamespaceURI());
    return Stream.of(
            own, attributes, element.children().stream().flatMap(child -> leaves(child, path)))
        .flatMap(part -> part);
  }
}
