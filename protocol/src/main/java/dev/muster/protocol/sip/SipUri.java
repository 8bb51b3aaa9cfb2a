package dev.muster.protocol.sip;

import static java.util.Objects.requireNonNullElse;

import dev.muster.protocol.net.Transport;
import gov.nist.javax.sip.address.GenericURI;
import gov.nist.javax.sip.parser.URLParser;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.text.ParseException;
import java.util.Locale;
import java.util.Optional;
import javax.sip.address.SipURI;

/**
 * A {@code sip:} or {@code sips:} URI (RFC 3261 19.1).
 *
 * @param user empty if it has none
 */
public record SipUri(String user, String host, int port, Transport transport) {
  /** Empty if the text is not such a URI. */
  public static Optional<SipUri> parse(String text) {
    GenericURI parsed;
    try {
      parsed = new URLParser(text).parse();
    } catch (ParseException | RuntimeException e) {
      return Optional.empty();
    }
    if (!(parsed instanceof SipURI uri) || uri.getHost() == null) {
      return Optional.empty();
    }
    String named = uri.getTransportParam();
    Transport transport =
        uri.isSecure() || "tls".equalsIgnoreCase(named)
            ? Transport.TLS
            : "tcp".equalsIgnoreCase(named) ? Transport.TCP : Transport.UDP;
    int usual = transport == Transport.TLS ? 5061 : 5060;
    return Optional.of(
        new SipUri(
            requireNonNullElse(uri.getUser(), ""),
            uri.getHost(),
            uri.getPort() < 0 ? usual : uri.getPort(),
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
