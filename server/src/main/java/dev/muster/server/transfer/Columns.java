package dev.muster.server.transfer;

import dev.muster.core.Words;
import dev.muster.core.catalogue.Parameter;
import dev.muster.core.profile.ProfileCatalogue;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The columns of a sheet of users. A heading counts whatever its case, spacing or punctuation. */
final class Columns {
  static final String NAME = "name";
  static final String DISPLAY_NAME = "display name";
  static final String ORGANIZATION = "organization";
  static final String TEMPLATE = "template";
  static final String GROUPS = "groups";
  static final String ROLE = "role";
  static final String STATUS = "status";

  /** Those that every export has. */
  static final List<String> USUAL = List.of(NAME, DISPLAY_NAME, ORGANIZATION, TEMPLATE, GROUPS);

  /** The keys that have a column of their own, by its heading. */
  static final Map<String, Parameter<?>> PARAMETERS = parameters();

  private static final Pattern IGNORED = Pattern.compile("[^\\p{L}\\p{N}]");
  private static final List<String> ALL =
      Stream.of(USUAL, List.of(ROLE, STATUS), PARAMETERS.keySet())
          .flatMap(Collection::stream)
          .toList();
  private static final Map<String, String> BY_LETTERS = byLetters();

  private Columns() {}

  private static Map<String, Parameter<?>> parameters() {
    Map<String, Parameter<?>> columns = new LinkedHashMap<>();
    ProfileCatalogue.all()
        .forEach(
            parameter ->
                columns.put(
                    parameter.equals(ProfileCatalogue.NAME) ? "profile name" : parameter.key(),
                    parameter));
    columns
        .values()
        .removeAll(
            List.of(
                ProfileCatalogue.DISPLAY_NAME,
                ProfileCatalogue.ORGANIZATION,
                ProfileCatalogue.GROUPS));
    return Collections.unmodifiableMap(columns);
  }

  private static Map<String, String> byLetters() {
    Map<String, String> columns =
        new HashMap<>(Map.of("username", NAME, "organisation", ORGANIZATION));
    ALL.forEach(column -> columns.put(letters(column), column));
    return columns;
  }

  static String letters(String text) {
    return IGNORED.matcher(text).replaceAll("").toLowerCase(Locale.ROOT);
  }

  /** The column that a heading stands for. */
  static Optional<String> named(String heading) {
    return Optional.ofNullable(BY_LETTERS.get(letters(heading)));
  }

  static String whyUnknown(String heading) {
    return letters(heading).contains("password")
        ? "a sheet takes no passwords; each new user gets an activation link"
        : "unknown column" + Words.suggestion(heading, ALL);
  }
}
