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
    String delimiter = "--" + boundary;
    List<Body> parts = new ArrayList<>();
    int start = -1;
    // A pattern would say this more briefly, and took 40 % of the SIP loop's time.
    for (int at = text.indexOf(delimiter); at >= 0; at = text.indexOf(delimiter, at + 1)) {
      if (at > 0 && text.charAt(at - 1) != '\n') {
        continue;
      }
      boolean closes = text.startsWith("--", at + delimiter.length());
      int end = afterPadding(text, at + delimiter.length());
      if (!closes && !text.startsWith("\n", end) && !text.startsWith("\r\n", end)) {
        continue;
      }
      if (start >= 0) {
        int lineBreak = text.startsWith("\r\n", at - 2) ? 2 : 1;
        parts.add(part(Arrays.copyOfRange(body.content(), start, at - lineBreak)));
      }
      if (closes) {
        return parts;
      }
      start = end;
      if (parts.size() == MAX_PARTS) {
        throw new SipRefusal(400, "the body has more than " + MAX_PARTS + " parts");
      }
    }
    throw new SipRefusal(400, "the multipart body lacks its closing boundary");
  }

  private static int afterPadding(String text, int from) {
    int at = from;
    while (text.startsWith(" ", at) || text.startsWith("\t", at)) {
      at++;
    }
    return at;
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
