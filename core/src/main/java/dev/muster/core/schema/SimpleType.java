package dev.muster.core.schema;

import dev.muster.core.Percent;
import dev.muster.core.xml.XmlParser;
import java.math.BigInteger;
import java.net.URI;
import java.net.URISyntaxException;
import java.time.LocalDateTime;
import java.time.format.DateTimeParseException;
import java.util.HexFormat;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/**
 * The values that text or an attribute may take.
 *
 * @param expected completes "must be ..."
 * @param blank what a mandatory element holds when it has nothing to say
 */
public record SimpleType(String expected, Predicate<String> accepts, String blank) {
  private static final Pattern WHITESPACE = Pattern.compile("[ \t\r\n]+");
  private static final Pattern INTEGER = Pattern.compile("[+-]?\\d{1,40}");

  public static final SimpleType STRING = new SimpleType("text", text -> true, "");
  public static final SimpleType BOOLEAN = matching("true or false", "true|false|1|0");
  public static final SimpleType HEX = collapsed("pairs of hex digits", SimpleType::isHex);
  public static final SimpleType ANY_URI = collapsed("a URI", SimpleType::isUri);
  public static final SimpleType BYTE = range(0, 255);
  public static final SimpleType SHORT = range(0, 65535);
  public static final SimpleType NON_NEGATIVE = atLeast(0);
  public static final SimpleType POSITIVE = atLeast(1);
  public static final SimpleType DATE_TIME =
      collapsed("a time like 2030-01-31T12:00:00Z", SimpleType::isDateTime);
  public static final SimpleType DURATION =
      matching(
          "a duration like PT30S",
          "-?P(?=.)(\\d{1,9}Y)?(\\d{1,9}M)?(\\d{1,9}D)?"
              + "(T(?=.)(\\d{1,9}H)?(\\d{1,9}M)?(\\d{1,9}(\\.\\d{1,9})?S)?)?");

  /** A name that is unique in its document. */
  public static final SimpleType ID =
      collapsed("a name that starts with a letter", XmlParser::isName);

  public static final SimpleType LANGUAGE_TAG =
      matching("a language tag like en", "[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8}){0,16}");

  static final SimpleType LANGUAGE = LANGUAGE_TAG.orEmpty();

  /** White space as XML Schema collapses it. */
  public static String collapse(String text) {
    // Most values have no white space, and so skip the regex.
    for (int i = 0; i < text.length(); i++) {
      if (text.charAt(i) <= ' ') {
        return WHITESPACE.matcher(text).replaceAll(" ").trim();
      }
    }
    return text;
  }

  public static SimpleType range(long min, long max) {
    return collapsed(
        "a whole number from " + min + " to " + max,
        text -> isAtLeast(text, min) && !isAtLeast(text, max + 1));
  }

  public static SimpleType oneOf(String... values) {
    return new SimpleType("one of " + String.join(", ", values), List.of(values)::contains, "");
  }

  /** A decimal number of at most that many significant digits. */
  public static SimpleType digits(int count) {
    return collapsed(
        "a number of at most " + count + " digits",
        text ->
            text.matches("[+-]?\\d{1,40}(\\.\\d{0,40})?")
                && text.replaceAll("^[+-]?0*|\\.0*$", "").replace(".", "").length() <= count);
  }

  /** For an element that has a default, and so may be empty. */
  public SimpleType orEmpty() {
    return new SimpleType(expected, accepts.or(String::isEmpty), blank);
  }

  public SimpleType withBlank(String text) {
    return new SimpleType(expected, accepts, text);
  }

  private static SimpleType atLeast(long min) {
    return collapsed("a whole number of at least " + min, text -> isAtLeast(text, min));
  }

  private static boolean isAtLeast(String text, long min) {
    return INTEGER.matcher(text).matches()
        && new BigInteger(text).compareTo(BigInteger.valueOf(min)) >= 0;
  }

  private static SimpleType matching(String expected, String regex) {
    return collapsed(expected, Pattern.compile(regex).asMatchPredicate());
  }

  private static SimpleType collapsed(String expected, Predicate<String> accepts) {
    return new SimpleType(expected, text -> accepts.test(collapse(text)), "");
  }

  private static boolean isHex(String text) {
    return text.length() % 2 == 0 && text.chars().allMatch(HexFormat::isHexDigit);
  }

  /** XML Schema escapes what RFC 2396 forbids outright, then wants a URI reference. */
  private static boolean isUri(String text) {
    try {
      URI uri = new URI(Percent.encode(text, "!#$%&'()*+,/:;=?@[]"));
      // Validators disagree on these two, and what one of them refuses is not stored.
      boolean emptyAuthority = uri.getRawAuthority() == null && text.matches("([^/]*:)?//[?#].*");
      return !emptyAuthority && (uri.getHost() == null || uri.getHost().indexOf('%') < 0);
    } catch (URISyntaxException e) {
      return false;
    }
  }

  private static boolean isDateTime(String text) {
    String zone = "(Z|[+-](0\\d|1[0-3]):[0-5]\\d|[+-]14:00)?";
    if (!text.matches("(?!0000)\\d{4}-\\d\\d-\\d\\dT\\d\\d:\\d\\d:\\d\\d(\\.\\d+)?" + zone)) {
      return false;
    }
    try {
      return LocalDateTime.parse(text.substring(0, 19)).getYear() > 0;
    } catch (DateTimeParseException e) {
      return false;
    }
  }
}
