package dev.muster.server.trace;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.muster.protocol.sip.SipMessage;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A SIP message as text, without what would let its reader act or listen as the user. */
final class Redaction {
  private static final int MAX_BYTES = 16 << 10;

  /** The first group stays. Tokens and long base64 go wherever they stand. */
  private static final List<Pattern> SECRETS =
      Stream.of(
              "(?im)^((?:Proxy-)?Authorization *: *).*",
              "(?is)(<(?:[\\w.-]+:)?[\\w]+-access-token\\b[^>]*>).*?(?=</(?:[\\w.-]+:)?\\w+-access-token|\\z)",
              "(?is)(Content-Type: *application/mikey.*?\\n\\r?\\n).*?(?=\\r?\\n--|\\z)",
              "(?im)^(a=(?:key-mgmt|crypto):).*",
              "(mc_floor_ssrc=)\\d+",
              "()eyJ[\\w.-]{20,}",
              "()[A-Za-z0-9+/=]{60,}")
          .map(Pattern::compile)
          .toList();

  private Redaction() {}

  static String of(SipMessage message) {
    byte[] bytes = message.toBytes();
    // Each pattern also hides a secret that is cut short.
    String text = new String(bytes, 0, Math.min(bytes.length, MAX_BYTES), UTF_8);
    for (Pattern secret : SECRETS) {
      text = secret.matcher(text).replaceAll("$1[hidden]");
    }
    return bytes.length > MAX_BYTES ? text + "[cut]" : text;
  }
}
