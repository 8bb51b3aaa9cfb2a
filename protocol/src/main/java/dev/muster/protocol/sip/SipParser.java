package dev.muster.protocol.sip;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.muster.core.Words;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads the head of a message. What cannot be read is a {@link SipRefusal}. */
public final class SipParser {
  private static final Pattern REQUEST_LINE =
      Pattern.compile("([A-Za-z]{1,32}) (\\S+) SIP/2\\.0 *");
  private static final Pattern STATUS_LINE = Pattern.compile("SIP/2\\.0 ([1-6]\\d\\d) ?(.*)");

  private SipParser() {}

  /** The length up to and including the first empty line after {@code from}, or -1. */
  public static int headLength(ByteBuffer bytes, int from) {
    int base = bytes.position();
    for (int i = base + from; i + 1 < bytes.limit(); i++) {
      if (bytes.get(i) == '\n') {
        int next = bytes.get(i + 1) == '\r' && i + 2 < bytes.limit() ? i + 2 : i + 1;
        if (bytes.get(next) == '\n') {
          return next + 1 - base;
        }
      }
    }
    return -1;
  }

  /** The message in the first {@code length} bytes, without a body. */
  public static SipMessage head(byte[] bytes, int length) {
    List<String> lines = new String(bytes, 0, length, UTF_8).stripLeading().lines().toList();
    if (!lines.isEmpty()) {
      Headers headers = Headers.parse(lines.subList(1, lines.size()));
      Matcher status = STATUS_LINE.matcher(lines.get(0));
      if (status.matches()) {
        return new SipResponse(
            Integer.parseInt(status.group(1)), status.group(2), headers, new byte[0]);
      }
      Matcher request = REQUEST_LINE.matcher(lines.get(0));
      if (request.matches()) {
        return new SipRequest(request.group(1), request.group(2), headers, new byte[0]);
      }
    }
    throw new SipRefusal(400, "this is not a SIP/2.0 message");
  }

  /** A whole message, such as a {@code message/sip} body. */
  public static SipMessage parse(byte[] bytes) {
    int length = headLength(ByteBuffer.wrap(bytes), 0);
    int start = length < 0 ? bytes.length : length;
    return head(bytes, start).withContent(Arrays.copyOfRange(bytes, start, bytes.length));
  }

  public static long contentLength(SipMessage head, long absent) {
    List<Long> lengths =
        head.headers().list("Content-Length").stream()
            .map(text -> number("Content-Length", text))
            .distinct()
            .toList();
    if (lengths.size() > 1) {
      throw new SipRefusal(400, "Content-Length is given twice");
    }
    return lengths.isEmpty() ? absent : lengths.get(0);
  }

  /** A count of up to 32 bits; a larger one is taken as the largest (RFC 3261 20.19). */
  public static long number(String header, String text) {
    if (text.isEmpty() || !text.chars().allMatch(c -> c >= '0' && c <= '9')) {
      throw new SipRefusal(400, header + " must be a number, not " + Words.quote(text));
    }
    return text.length() > 18
        ? SipMessage.FOREVER
        : Math.min(SipMessage.FOREVER, Long.parseLong(text));
  }
}
