package dev.muster.protocol.sip;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.muster.core.Secrets;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** {@code multipart/mixed} of RFC 2046 5.1. Parts stay bytes, since some are not text. */
final class Multipart {
  private static final int MAX_PARTS = 16;

  private Multipart() {}

  static Body join(List<Body> parts) {
    if (parts.size() == 1) {
      return parts.get(0);
    }
    String boundary = Secrets.randomTag();
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    for (Body part : parts) {
      out.writeBytes(
          ("--" + boundary + "\r\nContent-Type: " + part.type() + "\r\n\r\n").getBytes(UTF_8));
      out.writeBytes(part.content());
      out.writeBytes("\r\n".getBytes(UTF_8));
    }
    out.writeBytes(("--" + boundary + "--\r\n").getBytes(UTF_8));
    return new Body("multipart/mixed;boundary=" + boundary, out.toByteArray());
  }

  static List<Body> split(Body body) {
    HeaderValue type = HeaderValue.parse(body.type());
    if (!type.value().toLowerCase(Locale.ROOT).startsWith("multipart/")) {
      return List.of(body);
    }
    String boundary =
        type.parameter("boundary")
            .filter(text -> !text.isEmpty() && text.length() <= 70)
            .orElseThrow(() -> new SipRefusal(400, "the multipart body has no usable boundary"));
    // ISO 8859-1 maps each byte to one character and back.
    String text = new String(body.content(), ISO_8859_1);
    Matcher delimiter =
        Pattern.compile("(?:\\A|\r?\n)--" + Pattern.quote(boundary) + "(?:(--)|[ \t]*+(?=\r?\n))")
            .matcher(text);
    List<Body> parts = new ArrayList<>();
    for (int start = -1; delimiter.find(); start = delimiter.end()) {
      if (start >= 0) {
        parts.add(part(text.substring(start, delimiter.start()).getBytes(ISO_8859_1)));
      }
      if (delimiter.group(1) != null) {
        return parts;
      }
      if (parts.size() == MAX_PARTS) {
        throw new SipRefusal(400, "the body has more than " + MAX_PARTS + " parts");
      }
    }
    throw new SipRefusal(400, "the multipart body lacks its closing boundary");
  }

  /** The bytes begin with the line break that ends the delimiter. */
  private static Body part(byte[] bytes) {
    int length = SipParser.headLength(ByteBuffer.wrap(bytes), 0);
    int start = length < 0 ? bytes.length : length;
    Headers headers = Headers.parse(new String(bytes, 0, start, UTF_8).lines().toList());
    return new Body(
        headers.first("Content-Type").orElse("text/plain"),
        Arrays.copyOfRange(bytes, start, bytes.length));
  }
}
