package dev.muster.core.catalogue;

import static java.util.Objects.requireNonNullElse;

import dev.muster.core.McpttId;
import dev.muster.core.Words;
import dev.muster.core.schema.SchemaEditor;
import dev.muster.core.schema.SimpleType;
import dev.muster.core.xml.InvalidDocumentException;
import dev.muster.core.xml.XmlElement;
import dev.muster.core.xml.XmlWriter;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Period;
import java.util.Arrays;
import java.util.Base64;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A value that is one piece of text in the XML. Empty text is the absent value.
 *
 * @param fromXml null where the text is no value of this type
 * @param fromJson likewise; it may be the stricter of the two
 */
public record Scalar<T>(
    String expected,
    T absent,
    Function<String, @Nullable T> fromXml,
    Function<Object, @Nullable T> fromJson)
    implements ValueType<T> {

  private static final int MAX_TEXT = 256;
  private static final int MAX_URI = 2048;
  private static final int MIN_CIPHERTEXT_BYTES = 64;
  private static final Pattern CORNER =
      Pattern.compile("-?\\d{1,2}(\\.\\d{1,9})?,-?\\d{1,3}(\\.\\d{1,9})?");

  public static final Scalar<Boolean> FLAG = flag(false);

  public static final Scalar<String> TEXT =
      lenient(
          "one line of at most " + MAX_TEXT + " characters",
          text -> text.length() <= MAX_TEXT ? text : null);

  /** An MCPTT ID or group ID. One that is no URI is kept as written, and matches nobody. */
  public static final Scalar<String> ID =
      lenient(
          "a URI like sip:name@example.org",
          text -> McpttId.parse(text).map(McpttId::toString).orElse(null));

  public static final Scalar<String> ADDRESS =
      lenient(
          "an absolute URI",
          text ->
              text.length() <= MAX_URI
                      && text.matches("[a-zA-Z][\\w+.-]*:\\S+")
                      && SimpleType.ANY_URI.accepts().test(text)
                  ? text
                  : null);

  /** Too long, and of the wrong alphabet, to be a key pasted in the clear. */
  public static final Scalar<String> CIPHERTEXT =
      strict(
          "base64 ciphertext of at least " + MIN_CIPHERTEXT_BYTES + " bytes",
          text -> isCiphertext(text.replace(" ", "")) ? text.replace(" ", "") : null);

  public static final Scalar<String> HEX_NUMBER =
      lenient(
          "one or two pairs of hex digits",
          text -> text.matches("(\\p{XDigit}{2}){1,2}") ? text.toUpperCase(Locale.ROOT) : null);

  public static final Scalar<String> HEX_ID =
      lenient(
          "6 hex digits",
          text -> text.matches("\\p{XDigit}{6}") ? text.toUpperCase(Locale.ROOT) : null);

  public static final Scalar<String> MULTICAST_ADDRESS =
      lenient(
          "an IPv4 multicast address like 239.192.0.1",
          text ->
              text.matches("2(2[4-9]|3\\d)(\\.(25[0-5]|2[0-4]\\d|1\\d\\d|[1-9]?\\d)){3}")
                  ? text
                  : null);

  public static final Scalar<String> POLYGON = polygon(100);

  /** A service area can follow a border, and so has more corners. */
  public static final int MAX_BORDER_CORNERS = 2000;

  public static final Scalar<String> BORDER = polygon(MAX_BORDER_CORNERS);

  private static Scalar<String> polygon(int maxCorners) {
    return strict(
        "3 to " + maxCorners + " corners, each latitude,longitude in degrees, with spaces between",
        text -> isPolygon(text, maxCorners) ? text : null);
  }

  /** In JSON also a number of seconds. */
  public static Scalar<Duration> duration(Duration absent) {
    return new Scalar<>(
        "a duration like PT30S; 0 is no limit",
        absent,
        Scalar::parseDuration,
        json ->
            parseDuration(json instanceof Number seconds ? "PT" + seconds + "S" : json.toString()));
  }

  /**
   * An xs:duration, with months of 30 days, capped at ten years. Null if it is none, or negative.
   */
  public static @Nullable Duration parseDuration(String text) {
    if (!text.startsWith("P") || !SimpleType.DURATION.accepts().test(text)) {
      return null;
    }
    String[] parts = text.split("T", 2);
    Period date = parts[0].equals("P") ? Period.ZERO : Period.parse(parts[0]);
    Duration total =
        Duration.ofDays(365L * date.getYears() + 30L * date.getMonths() + date.getDays())
            .plus(parts.length == 1 ? Duration.ZERO : Duration.parse("PT" + parts[1]));
    return Collections.min(List.of(total, Duration.ofDays(3650)));
  }

  private static boolean isPolygon(String text, int maxCorners) {
    String[] corners = text.split(" ", -1);
    return corners.length >= 3
        && corners.length <= maxCorners
        && Arrays.stream(corners)
            .allMatch(
                corner ->
                    CORNER.matcher(corner).matches()
                        && Math.abs(Double.parseDouble(corner.split(",", 2)[0])) <= 90
                        && Math.abs(Double.parseDouble(corner.split(",", 2)[1])) <= 180);
  }

  public static Scalar<Boolean> flag(boolean absent) {
    return new Scalar<>(
        "true or false",
        absent,
        text -> text.equals("true") || text.equals("1"),
        json -> json instanceof Boolean flag ? flag : null);
  }

  /** The schema has already checked the XML form; a number too large to matter is capped. */
  public static Scalar<Integer> number(int min, int max, int absent) {
    return new Scalar<>(
        "a whole number " + (max == Integer.MAX_VALUE ? "from " + min : min + " to " + max),
        absent,
        text ->
            SimpleType.NON_NEGATIVE.accepts().test(text)
                ? new BigInteger(text).min(BigInteger.valueOf(max)).intValue()
                : null,
        json ->
            json instanceof Number n && n.doubleValue() == n.intValue()
                ? Optional.of(n.intValue()).filter(i -> i >= min && i <= max).orElse(null)
                : null);
  }

  /** All zeros is how a mandatory element says "none". */
  public static Scalar<String> hex(int octets) {
    return strict(
        2 * octets + " hex digits",
        text ->
            text.matches("\\p{XDigit}{" + 2 * octets + "}")
                ? (text.matches("0+") ? "" : text.toUpperCase(Locale.ROOT))
                : null);
  }

  public static Scalar<String> oneOf(List<String> choices, String absent) {
    return new Scalar<>(
        "one of " + String.join(", ", choices),
        absent,
        text -> choices.contains(text) ? text : null,
        json -> json instanceof String text && choices.contains(text) ? text : null);
  }

  private static Scalar<String> strict(String expected, Function<String, @Nullable String> parse) {
    return new Scalar<>(expected, "", parse, json -> fromJsonText(json, parse));
  }

  /** Other vendors' documents may hold what Muster would not write. */
  private static Scalar<String> lenient(String expected, Function<String, @Nullable String> parse) {
    return new Scalar<>(
        expected,
        "",
        text -> requireNonNullElse(parse.apply(text), text),
        json -> fromJsonText(json, parse));
  }

  private static @Nullable String fromJsonText(
      Object json, Function<String, @Nullable String> parse) {
    if (!(json instanceof String raw)
        || !raw.codePoints().allMatch(c -> XmlWriter.isLegal(c) && !Character.isISOControl(c))) {
      return null;
    }
    String text = SimpleType.collapse(raw);
    return text.isEmpty() ? "" : parse.apply(text);
  }

  private static boolean isCiphertext(String text) {
    try {
      return Base64.getDecoder().decode(text).length >= MIN_CIPHERTEXT_BYTES
          && !text.chars().allMatch(HexFormat::isHexDigit);
    } catch (IllegalArgumentException notBase64) {
      return false;
    }
  }

  @Override
  public T read(Parameter<T> parameter, XmlElement context, Reading reading) {
    XmlElement element = ValuesXml.single(parameter, context, reading).orElse(null);
    if (element == null) {
      return absent;
    }
    String attribute = parameter.location().attribute();
    if (attribute != null) {
      reading.understood(element, attribute);
    }
    String raw = attribute == null ? element.text() : element.attribute(attribute);
    String text = raw == null ? "" : SimpleType.collapse(raw);
    if (text.isEmpty()) {
      return absent;
    }
    T value = fromXml.apply(text);
    if (value == null) {
      throw InvalidDocumentException.constraint(element.line(), problem(parameter.key(), text));
    }
    if (fromJson.apply(value) == null) {
      reading.warn(element, parameter.key() + " " + Words.quote(text) + " is not " + expected);
    }
    return value;
  }

  @Override
  public void write(Parameter<T> parameter, XmlElement context, T value, SchemaEditor editor) {
    Location location = parameter.location();
    String attribute = location.attribute();
    String text = value.toString();
    if (attribute != null) {
      location.findOrAdd(context, editor).setAttribute(attribute, text);
    } else if (text.isEmpty()) {
      location.find(context).forEach(element -> editor.clear(element, context));
    } else {
      location.findOrAdd(context, editor).setText(text);
    }
  }

  @Override
  public T fromJson(String key, Object json) {
    T value = fromJson.apply(json);
    if (value == null) {
      throw new InvalidValueException(problem(key, json));
    }
    return value;
  }

  @Override
  public @Nullable Object toJson(T value) {
    return value.equals("") ? null : value instanceof Duration ? value.toString() : value;
  }

  /** Never repeats what may be a key in the clear. */
  private String problem(String key, Object value) {
    return key + " must be " + expected + (equals(CIPHERTEXT) ? "" : ", not " + Words.quote(value));
  }
}
