package dev.muster.protocol.sip;

import dev.muster.core.Secrets;
import io.netty.util.NetUtil;
import java.net.InetAddress;
import java.util.List;
import java.util.Optional;

/** RFC 3261 7.1. */
public record SipRequest(String method, String uri, Headers headers, byte[] content)
    implements SipMessage {

  /** A request outside any dialog. Its transaction adds Via. */
  public static SipRequest initial(String method, String from, String to) {
    Headers headers =
        Headers.of("Max-Forwards", 70)
            .plus("From", "<" + from + ">;tag=" + Secrets.randomTag())
            .plus("To", "<" + to + ">")
            .plus("Call-ID", Secrets.randomTag())
            .plus("CSeq", "1 " + method);
    return new SipRequest(method, to, headers, new byte[0]);
  }

  @Override
  public String startLine() {
    return method + " " + uri + " SIP/2.0";
  }

  /** Where it began, as the first proxy recorded in the last Via (RFC 3261 18.2.1). */
  public Optional<InetAddress> source() {
    return headers.list("Via").stream()
        .reduce((first, last) -> last)
        .map(HeaderValue::parse)
        .map(via -> via.parameter("received").orElseGet(() -> sentBy(via.value())))
        .map(NetUtil::createInetAddressFromIpAddressString);
  }

  /** The host in the last word of a Via. */
  private static String sentBy(String via) {
    int blank = Math.max(via.lastIndexOf(' '), via.lastIndexOf('\t'));
    return via.substring(blank + 1).replaceFirst("(?<=[^:]):\\d++$", "");
  }

  /** An ACK or CANCEL with the branch of this INVITE (RFC 3261 9.1, 17.1.1.3). */
  public SipRequest sibling(String siblingMethod, String to) {
    Headers shared =
        Headers.of("Via", headers.required("Via"))
            .plus("Max-Forwards", 70)
            .plusEach("Route", headers.list("Route"))
            .plus("From", headers.required("From"))
            .plus("To", to)
            .plus("Call-ID", callId())
            .plus("CSeq", cseq().number() + " " + siblingMethod);
    return new SipRequest(siblingMethod, uri, shared, new byte[0]);
  }

  /** With another Request-URI. */
  public SipRequest addressedTo(String target) {
    return new SipRequest(method, target, headers, content);
  }

  public SipRequest with(String name, Object value) {
    return new SipRequest(method, uri, headers.plus(name, value), content);
  }

  public SipRequest with(Headers more) {
    return new SipRequest(method, uri, headers.plus(more), content);
  }

  /** With these as its body; more than one make it multipart. */
  public SipRequest with(Body... parts) {
    Body body = Multipart.join(List.of(parts));
    return with("Content-Type", body.type()).withContent(body.content());
  }

  @Override
  public SipRequest withContent(byte[] newContent) {
    return new SipRequest(method, uri, headers, newContent);
  }
}
