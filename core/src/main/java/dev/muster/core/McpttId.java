package dev.muster.core;

import static java.util.Objects.requireNonNullElse;

import java.util.Locale;
import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * An MCPTT ID or group ID (TS 23.280 8.1): a {@code sip:}, {@code sips:} or {@code tel:} URI. Two
 * spellings of one URI give equal values.
 */
public final class McpttId {
  private static final int MAX_LENGTH = 255;
  private static final Pattern SIP =
      Pattern.compile(
          "(sips?):([\\w.!~*'()&=+$,;?/%-]+)@([a-z0-9.-]+(?::\\d{1,5})?)(?:;[\\w.=;+-]*)?",
          Pattern.CASE_INSENSITIVE);
  private static final Pattern TEL =
      Pattern.compile("tel:(\\+?[a-z0-9*().-]+)(;[\\w.=;+-]*)?", Pattern.CASE_INSENSITIVE);
  private static final Pattern ESCAPE = Pattern.compile("%(\\p{XDigit}{2})?");

  private final String uri;

  private McpttId(String uri) {
    this.uri = uri;
  }

  /**
   * Reads an ID, raw or percent-encoded.
   *
   * @throws IllegalArgumentException if the text is not such a URI
   */
  public static McpttId of(String text) {
    return parse(text)
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    Words.quote(text) + " is not a URI like sip:name@example.org or tel:+1555"));
  }

  /** Reads an ID, raw or percent-encoded; empty if the text is not one. */
  public static Optional<McpttId> parse(String text) {
    try {
      String uri = text.strip();
      if (uri.indexOf(':') < 0) {
        uri = Percent.decode(uri);
      }
      return uri.length() > MAX_LENGTH ? Optional.empty() : canonical(uri).map(McpttId::new);
    } catch (IllegalArgumentException brokenEscape) {
      return Optional.empty();
    }
  }

  /** Comparison rules of RFC 3261 19.1.4 and RFC 3966 4. */
  private static Optional<String> canonical(String uri) {
    if (isPlainSip(uri)) {
      return Optional.of(uri);
    }
    Matcher sip = SIP.matcher(uri);
    if (sip.matches()) {
      String user = ESCAPE.matcher(sip.group(2)).replaceAll(McpttId::canonicalEscape);
      return Optional.of(lower(sip.group(1)) + ":" + user + "@" + lower(sip.group(3)));
    }
    Matcher tel = TEL.matcher(uri);
    if (tel.matches()) {
      String number = tel.group(1).replaceAll("[().-]", "");
      return Optional.of(lower("tel:" + number + requireNonNullElse(tel.group(2), "")))
          .filter(unused -> !number.isEmpty() && !number.equals("+"));
    }
    return Optional.empty();
  }

  /**
   * The usual spelling, which is canonical already. Every request has one, so it skips the regex.
   */
  private static boolean isPlainSip(String uri) {
    int at = uri.indexOf('@');
    if (!uri.startsWith("sip:") || at < 5 || at == uri.length() - 1) {
      return false;
    }
    for (int i = 4; i < uri.length(); i++) {
      char c = uri.charAt(i);
      if (i != at && (c < 'a' || c > 'z') && (c < '0' || c > '9') && c != '.' && c != '-') {
        return false;
      }
    }
    return true;
  }

  private static String canonicalEscape(MatchResult escape) {
    if (escape.group(1) == null) {
      throw new IllegalArgumentException("a % needs two hex digits");
    }
    char c = (char) Integer.parseInt(escape.group(1), 16);
    return Percent.isUnreserved(c) ? String.valueOf(c) : escape.group().toUpperCase(Locale.ROOT);
  }

  private static String lower(String text) {
    return text.toLowerCase(Locale.ROOT);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof McpttId id && uri.equals(id.uri);
  }

  @Override
  public int hashCode() {
    return uri.hashCode();
  }

  /** The URI in its canonical spelling. */
  @Override
  public String toString() {
    return uri;
  }
}
