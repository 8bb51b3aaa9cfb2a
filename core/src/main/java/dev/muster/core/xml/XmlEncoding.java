package dev.muster.core.xml;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.muster.core.Words;
import dev.muster.core.xml.InvalidDocumentException.Condition;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.IllegalCharsetNameException;
import java.nio.charset.StandardCharsets;
import java.nio.charset.UnsupportedCharsetException;
import java.util.HexFormat;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Turns bytes into text, never guessing and never replacing a bad byte. */
public final class XmlEncoding {
  private static final Pattern DECLARED =
      Pattern.compile("<\\?xml\\s[^>]{0,80}?encoding\\s*=\\s*[\"']([^\"']{1,40})[\"']");
  private static final String BYTE_ORDER_MARK = "\uFEFF";

  private XmlEncoding() {}

  /** Decodes what came over the wire, where only UTF-8 is allowed (RFC 4825 8.2.2). */
  public static String utf8(byte[] bytes) {
    Charset marked = marked(bytes);
    if (marked != null && !marked.equals(UTF_8)) {
      throw notUtf8(1, "the document is in " + marked + ", and must be in UTF-8");
    }
    String text = decode(bytes, UTF_8);
    String declared = declared(text);
    if (declared != null && !declared.matches("(?i)utf-?8")) {
      throw notUtf8(1, "the document declares " + Words.quote(declared) + ", and must be in UTF-8");
    }
    return text;
  }

  /** Decodes a file by its byte-order mark, or else its declaration, or else as UTF-8. */
  public static String detect(byte[] bytes) {
    Charset marked = marked(bytes);
    if (marked != null) {
      return decode(bytes, marked);
    }
    String declared = declared(new String(bytes, 0, Math.min(bytes.length, 200), ISO_8859_1));
    // A declaration readable as single bytes cannot be right about UTF-16.
    if (declared == null || declared.matches("(?i)utf-?(8|16.*)")) {
      return decode(bytes, UTF_8);
    }
    try {
      return decode(bytes, Charset.forName(declared));
    } catch (IllegalCharsetNameException | UnsupportedCharsetException e) {
      throw notUtf8(1, "the declared encoding " + Words.quote(declared) + " is unknown");
    }
  }

  /** A file in UTF-8 as it is, and any other recoded, with a declaration that says so. */
  public static byte[] toUtf8(byte[] bytes) {
    String text = detect(bytes);
    Matcher declared = DECLARED.matcher(text);
    if (declared.lookingAt() && !declared.group(1).matches("(?i)utf-?8")) {
      return (text.substring(0, declared.start(1)) + "UTF-8" + text.substring(declared.end(1)))
          .getBytes(UTF_8);
    }
    return UTF_8.equals(marked(bytes)) ? bytes : text.getBytes(UTF_8);
  }

  private static @Nullable String declared(String text) {
    Matcher matcher = DECLARED.matcher(text);
    return matcher.lookingAt() ? matcher.group(1) : null;
  }

  /** XML 1.0 appendix F. */
  private static @Nullable Charset marked(byte[] bytes) {
    String start = HexFormat.of().formatHex(bytes, 0, Math.min(bytes.length, 4));
    if (start.startsWith("efbbbf")) {
      return UTF_8;
    } else if (start.equals("fffe0000")) {
      return Charset.forName("UTF-32LE");
    } else if (start.equals("0000feff")) {
      return Charset.forName("UTF-32BE");
    } else if (start.startsWith("fffe") || start.startsWith("3c00")) {
      return StandardCharsets.UTF_16LE;
    } else if (start.startsWith("feff") || start.startsWith("003c")) {
      return StandardCharsets.UTF_16BE;
    }
    return null;
  }

  private static String decode(byte[] bytes, Charset charset) {
    ByteBuffer in = ByteBuffer.wrap(bytes);
    try {
      String text = charset.newDecoder().decode(in).toString();
      return text.startsWith(BYTE_ORDER_MARK) ? text.substring(1) : text;
    } catch (CharacterCodingException e) {
      String good = new String(bytes, 0, in.position(), charset);
      throw notUtf8(
          1 + (int) good.chars().filter(c -> c == '\n').count(),
          "byte " + (in.position() + 1) + " is not valid " + charset + "; save it as UTF-8");
    }
  }

  private static InvalidDocumentException notUtf8(int line, String message) {
    return new InvalidDocumentException(Condition.NOT_UTF_8, line, message);
  }
}
