package dev.muster.server.transfer;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import dev.muster.core.Keys;
import dev.muster.core.Words;
import dev.muster.core.catalogue.InvalidValueException;
import dev.muster.core.catalogue.Parameter;
import dev.muster.core.catalogue.Scalar;
import dev.muster.core.catalogue.TextList;
import dev.muster.core.catalogue.Values;
import dev.muster.core.profile.EntryFields;
import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.server.base.Json;
import dev.muster.server.base.Refusal;
import dev.muster.server.http.Fields;
import java.text.Normalizer;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A parameter's value as the text of one cell. */
final class Cells {
  /** An empty value, since an empty cell keeps what there is. */
  static final String NONE = "(none)";

  static final String INHERIT = "(template)";

  private static final Map<String, Boolean> FLAGS =
      Map.of(
          "yes", true, "y", true, "x", true, "1", true, "true", true, "no", false, "n", false, "0",
          false, "false", false);

  /** Not 1,000 or 1.000, which may be one or a thousand. */
  private static final Pattern WHOLE =
      Pattern.compile("(?!-?[1-9]\\d{0,2}[.,]000$)(-?\\d{1,18})(?:[.,]0+)?");

  private static final Pattern EXPONENT = Pattern.compile("\\d(\\.\\d{1,18})?[eE]\\+?0?\\d");
  private static final List<String> MODES =
      List.of(EntryFields.CURRENTLY_SELECTED_GROUP, EntryFields.LOCALLY_DETERMINED);
  private static final Pattern SEPARATOR = Pattern.compile("[;,|\\r\\n]");

  private Cells() {}

  static String write(Parameter<?> parameter, Values values) {
    Object json = values.toJson(parameter);
    if (json == null || json.equals(List.of())) {
      return NONE;
    }
    if (json instanceof Boolean flag) {
      return flag ? "yes" : "no";
    }
    if (json instanceof String || json instanceof Integer) {
      return json.toString();
    }
    String plain =
        (json instanceof List<?> list ? list.stream() : Stream.of(json))
            .map(
                item ->
                    String.valueOf(
                        item instanceof Map<?, ?> entry && !entry.isEmpty()
                            ? entry.values().iterator().next()
                            : item))
            .collect(joining("; "));
    return saysAll(parameter, plain, values.get(parameter))
        ? plain
        : new String(Json.write(json), UTF_8);
  }

  private static boolean saysAll(Parameter<?> parameter, String text, Object value) {
    try {
      return !text.isBlank()
          && !text.equalsIgnoreCase(INHERIT)
          && read(parameter, text, parameter.type().absent(), UnaryOperator.identity())
              .equals(value);
    } catch (InvalidValueException | Refusal e) {
      return false;
    }
  }

  /**
   * Throws {@link InvalidValueException} or {@link Refusal} for a text that is no such value.
   *
   * @param current the value now; an entry that stays in a list keeps its fields
   * @param ids turns the name of a user or group into its ID
   */
  static Object read(
      Parameter<?> parameter, String text, Object current, UnaryOperator<String> ids) {
    Object absent = parameter.type().absent();
    if (text.equalsIgnoreCase(NONE)) {
      return absent;
    }
    Object json = text;
    if (absent instanceof Boolean) {
      json = flag(text);
    } else if (absent instanceof Integer) {
      json = number(text);
    } else if (!(absent instanceof String) && text.matches("(?s)[\\[{].*")) {
      json = Json.readValue(text);
    } else if (absent instanceof List) {
      UnaryOperator<String> resolve = holdsIds(parameter) ? ids : UnaryOperator.identity();
      // A border has commas of its own.
      json =
          (parameter.equals(ProfileCatalogue.SERVICE_AREA)
                  ? Stream.of(text.split(";", -1)).map(String::strip).toList()
                  : items(text))
              .stream().map(resolve).map(item -> kept(item, current)).toList();
    } else if (absent instanceof Values) {
      json = MODES.contains(text) ? Map.of("mode", text) : ids.apply(text);
    }
    return parameter.type().fromJson(parameter.key(), json);
  }

  private static boolean holdsIds(Parameter<?> list) {
    return list.type() instanceof TextList texts
        ? texts.item().type().equals(Scalar.ID)
        : list.fields().get(0).type().equals(Scalar.ID);
  }

  private static Object kept(String item, Object current) {
    for (Object entry : (List<?>) current) {
      if (entry instanceof Values fields && fields.get(fields.first()).equals(item)) {
        return fields.toJson();
      }
    }
    return item;
  }

  /** A text that is no number is left for the parameter to refuse. */
  private static Object number(String text) {
    String digits = Normalizer.normalize(text, Normalizer.Form.NFKC);
    if (EXPONENT.matcher(digits).matches()) {
      return Double.valueOf(digits);
    }
    return WHOLE.matcher(digits).matches() ? Long.valueOf(withoutFraction(digits)) : text;
  }

  /** Only for a slip of the finger: ja is near no, and disabled near enabled. */
  private static String suggestion(String text, List<String> choices) {
    return Words.suggestion(
        text,
        choices.stream().filter(choice -> choice.regionMatches(true, 0, text, 0, 1)).toList());
  }

  private static Boolean flag(String text) {
    return Optional.ofNullable(FLAGS.get(withoutFraction(text).toLowerCase(Locale.ROOT)))
        .orElseThrow(
            () ->
                new InvalidValueException(
                    "it must be yes or no, not "
                        + Words.quote(text)
                        + suggestion(text, List.of("yes", "no", "true", "false"))));
  }

  /** What {@link #names} reads back. */
  static String writeNames(List<String> names) {
    return names.stream().anyMatch(SEPARATOR.asPredicate())
        ? new String(Json.write(names), UTF_8)
        : String.join("; ", names);
  }

  /** A list of names or IDs. It is JSON where an ID has a separator in it. */
  static List<String> names(String text) {
    return text.startsWith("[")
        ? new Fields(Json.object("it", Json.readValue(text))).texts("it")
        : items(text);
  }

  private static List<String> items(String text) {
    return text.equalsIgnoreCase(NONE)
        ? List.of()
        : SEPARATOR
            .splitAsStream(text)
            .map(String::strip)
            .filter(item -> !item.isEmpty())
            .distinct()
            .toList();
  }

  /** A spreadsheet may have made 5.0 of 5. */
  static String withoutFraction(String text) {
    Matcher whole = WHOLE.matcher(text);
    return whole.matches() ? whole.group(1) : text;
  }

  /** A constant, whatever its case or spacing, and also in British spelling. */
  static <E extends Enum<E>> E constant(Class<E> type, String text) {
    List<String> keys = Stream.of(type.getEnumConstants()).map(Keys::of).toList();
    return Stream.of(type.getEnumConstants())
        .filter(
            one ->
                Columns.letters(one.name())
                    .equals(Columns.letters(text).replace("organisation", "organization")))
        .findFirst()
        .orElseThrow(
            () ->
                new InvalidValueException(
                    "it must be one of "
                        + String.join(", ", keys)
                        + ", not "
                        + Words.quote(text)
                        + suggestion(text, keys)));
  }
}
