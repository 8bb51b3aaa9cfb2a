package dev.muster.server.sheets;

import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The text of a cell on its way into a file and back. */
final class Cells {
  private static final String FORMULA_STARTS = "=+-@\t\r＝＋－＠";
  private static final String MONTH =
      "(?:jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?"
          + "|sep(?:t|tember)?|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?)";
  private static final String NUMERIC = "[\\d\\s.,:/+%()$€£¥-]*+";

  /** From twelve digits on, Excel shows a number with an exponent, and saves what it shows. */
  private static final Pattern UNHARMED = Pattern.compile("0|[1-9]\\d{0,10}");

  private static final Pattern CONVERTED =
      Pattern.compile(
          "True|False|(?i:(?=.*\\d)%1$s(?:(?:(?<=[\\d.])[et](?=[\\d+-])|%2$s)%1$s)?(?:(?<=[\\d ])[ap]m)?)"
              .formatted(NUMERIC, MONTH));

  private static final Pattern WIDENED = Pattern.compile("\\s*(0|[1-9]\\d*)\\.0\\s*");
  private static final Pattern ESCAPE = Pattern.compile("_x(\\p{XDigit}{4})_");
  private static final Pattern ESCAPED =
      Pattern.compile("_(?=x\\p{XDigit}{4})|[\\x00-\\x08\\x0B-\\x1F\\uFFFE\\uFFFF]");

  private Cells() {}

  /** Marks text that a spreadsheet would run as a formula or turn into a number or a date. */
  static String guard(String text) {
    return needsGuard(text) ? "'" + text : text;
  }

  /** For a typed cell, which needs a guard only where reading would take its apostrophe for one. */
  static String guardApostrophe(String text) {
    return text.startsWith("'") ? guard(text) : text;
  }

  /** A spreadsheet may have made 5.0 of 5. A text that is meant so has its guard. */
  static String narrow(String raw) {
    if (!raw.contains(".0")) {
      return raw;
    }
    Matcher number = WIDENED.matcher(raw);
    return number.matches() ? number.group(1) : raw;
  }

  /** The cells stripped and unguarded, without the empty ones at the end. */
  static List<String> clean(List<String> raw) {
    List<String> cells = new ArrayList<>(raw.size());
    int width = 0;
    for (String cell : raw) {
      String text = strip(cell);
      cells.add(text.startsWith("'") && needsGuard(text) ? strip(text.substring(1)) : text);
      width = text.isEmpty() ? width : cells.size();
    }
    return List.copyOf(cells.subList(0, width));
  }

  /** Writes what XML cannot hold as ST_Xstring of ECMA-376 does. */
  static String escape(String text) {
    return ESCAPED
        .matcher(text)
        .replaceAll(
            one -> "_x" + HexFormat.of().withUpperCase().toHexDigits(one.group().charAt(0)) + "_");
  }

  static String unescape(String text) {
    if (!text.contains("_x")) {
      return text;
    }
    return ESCAPE
        .matcher(text)
        .replaceAll(
            one ->
                Matcher.quoteReplacement(
                    Character.toString(HexFormat.fromHexDigits(one.group(1)))));
  }

  /** Looks past apostrophes, so that text which only looks guarded gets a guard of its own. */
  private static boolean needsGuard(String text) {
    int start = 0;
    while (start < text.length() && (text.charAt(start) == '\'' || text.charAt(start) == ' ')) {
      start++;
    }
    String rest = text.substring(start);
    return !rest.isEmpty()
        && (FORMULA_STARTS.indexOf(rest.charAt(0)) >= 0
            || (CONVERTED.matcher(rest).matches() && !UNHARMED.matcher(rest).matches()));
  }

  static String strip(String text) {
    int start = 0;
    int end = text.length();
    while (start < end && isBlank(text.charAt(start))) {
      start++;
    }
    while (start < end && isBlank(text.charAt(end - 1))) {
      end--;
    }
    return text.substring(start, end);
  }

  private static boolean isBlank(char c) {
    return Character.isWhitespace(c) || Character.isSpaceChar(c) || c == 0x200B || c == 0xFEFF;
  }
}
