package dev.muster.core;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLDecoder;
import java.util.HexFormat;

/** Percent-encoding of RFC 3986 2.1. Unlike form encoding, it leaves {@code +} alone. */
public final class Percent {
  private Percent() {}

  /**
   * Decodes every escape as UTF-8.
   *
   * @throws IllegalArgumentException on a broken escape
   */
  public static String decode(String text) {
    if (text.indexOf('%') < 0) {
      return text;
    }
    try {
      return URLDecoder.decode(text.replace("+", "%2B"), UTF_8);
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(Words.quote(text) + " has a broken percent-escape", e);
    }
  }

  /** Encodes one path segment, keeping what makes an ID readable. */
  public static String encodeSegment(String text) {
    return encode(text, ":@+");
  }

  /** Encodes all but the unreserved characters and those in {@code keep}. */
  public static String encode(String text, String keep) {
    StringBuilder out = new StringBuilder(text.length());
    for (byte b : text.getBytes(UTF_8)) {
      char c = (char) (b & 0xff);
      if (isUnreserved(c) || keep.indexOf(c) >= 0) {
        out.append(c);
      } else {
        out.append('%').append(HexFormat.of().withUpperCase().toHexDigits(b));
      }
    }
    return out.toString();
  }

  static boolean isUnreserved(char c) {
    return c < 128 && (Character.isLetterOrDigit(c) || "-._~".indexOf(c) >= 0);
  }
}
