package dev.muster.protocol.sip;

import dev.muster.core.Words;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/** A value with parameters, as in {@code multipart/mixed;boundary="b"} (RFC 3261 7.3.1). */
public record HeaderValue(String value, Map<String, String> parameters) {
  public static HeaderValue parse(String text) {
    List<String> parts = split(text, ';');
    Map<String, String> parameters = new LinkedHashMap<>();
    for (int i = 1; i < parts.size(); i++) {
      String[] pair = parts.get(i).split("=", 2);
      parameters.putIfAbsent(
          pair[0].strip().toLowerCase(Locale.ROOT),
          pair.length == 1 ? "" : unquote(pair[1].strip()));
    }
    return new HeaderValue(
        parts.isEmpty() ? "" : parts.get(0), Collections.unmodifiableMap(parameters));
  }

  public boolean is(String expected) {
    return value.equalsIgnoreCase(expected);
  }

  public Optional<String> parameter(String name) {
    return Optional.ofNullable(parameters.get(name));
  }

  /** Any text as a quoted-string. */
  public static String quote(String text) {
    return '"' + Words.oneLine(text).replace("\\", "\\\\").replace("\"", "\\\"") + '"';
  }

  static String unquote(String text) {
    return text.length() > 1 && text.startsWith("\"") && text.endsWith("\"")
        ? text.substring(1, text.length() - 1).replaceAll("\\\\(.)", "$1")
        : text;
  }

  /** Splits outside quotes and angle brackets, and leaves out what is blank. */
  static List<String> split(String text, char separator) {
    List<String> parts = new ArrayList<>();
    boolean quoted = false;
    boolean bracketed = false;
    int start = 0;
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (quoted && c == '\\') {
        i++;
      } else if (c == '"') {
        quoted = !quoted;
      } else if (!quoted && (c == '<' || c == '>')) {
        bracketed = c == '<';
      } else if (!quoted && !bracketed && c == separator) {
        parts.add(text.substring(start, i).strip());
        start = i + 1;
      }
    }
    parts.add(text.substring(start).strip());
    parts.removeIf(String::isEmpty);
    return parts;
  }
}
