package dev.muster.protocol.sip;

import static java.util.Objects.requireNonNullElse;

import dev.muster.protocol.net.Transport;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A {@code sip:} or {@code sips:} URI (RFC 3261 19.1).
 *
 * @param user empty if it has none
 */
public record SipUri(String user, String host, int port, Transport transport) {
  private static final Pattern SYNTAX =
      Pattern.compile(
          "(?i)sip(s?):(?:([^@\\s]*)@)?(\\[[0-9a-f:.]+]|[a-z0-9.-]+)(?::(\\d{1,5}))?(;[^?\\s]*)?(?:\\?\\S*)?");

  /** Empty if the text is not such a URI. */
  public static Optional<SipUri> parse(String text) {
    Matcher uri = SYNTAX.matcher(text);
    if (!uri.matches() || (uri.group(4) != null && Integer.parseInt(uri.group(4)) > 65_535)) {
      return Optional.empty();
    }
    String named =
        HeaderValue.parse("uri" + requireNonNullElse(uri.group(5), ""))
            .parameter("transport")
            .orElse("");
    Transport transport =
        !uri.group(1).isEmpty() || named.equalsIgnoreCase("tls")
            ? Transport.TLS
            : named.equalsIgnoreCase("tcp") ? Transport.TCP : Transport.UDP;
    int usual = transport == Transport.TLS ? 5061 : 5060;
    return Optional.of(
        new SipUri(
            requireNonNullElse(uri.group(2), ""),
            uri.group(3),
            uri.group(4) == null ? usual : Integer.parseInt(uri.group(4)),
            transport));
  }

  /** The address as it stands in a URI. */
  public static String hostOf(InetAddress address) {
    String text = address.getHostAddress();
    return address instanceof Inet6Address ? "[" + text.replaceFirst("%.*", "") + "]" : text;
  }

  @Override
  public String toString() {
    return "sip:%s%s:%d;transport=%s"
        .formatted(
            user.isEmpty() ? "" : user + "@",
            host,
            port,
            transport.name().toLowerCase(Locale.ROOT));
  }
}
