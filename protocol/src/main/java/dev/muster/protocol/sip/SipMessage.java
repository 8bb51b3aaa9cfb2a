package dev.muster.protocol.sip;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/** A request or a response. Content-Length is worked out when it is sent. */
public sealed interface SipMessage permits SipRequest, SipResponse {
  /** The largest Expires of RFC 3261 20.19, which TS 24.379 uses for "until further notice". */
  long FOREVER = 4_294_967_295L;

  String startLine();

  Headers headers();

  byte[] content();

  SipMessage withContent(byte[] content);

  default String callId() {
    return headers().required("Call-ID");
  }

  default NameAddress from() {
    return NameAddress.parse(headers().required("From"));
  }

  default NameAddress to() {
    return NameAddress.parse(headers().required("To"));
  }

  default CSeq cseq() {
    return CSeq.parse(headers().required("CSeq"));
  }

  /** The Event header; its value is empty if there is none. */
  default HeaderValue event() {
    return HeaderValue.parse(headers().first("Event").orElse(""));
  }

  default long expires(long absent) {
    return headers().first("Expires").map(text -> SipParser.number("Expires", text)).orElse(absent);
  }

  /** The body, or its parts if it is multipart. */
  default List<Body> bodies() {
    return content().length == 0
        ? List.of()
        : Multipart.split(new Body(headers().required("Content-Type"), content()));
  }

  default Optional<byte[]> body(String mediaType) {
    return bodies().stream().filter(body -> body.is(mediaType)).map(Body::content).findFirst();
  }

  default byte[] toBytes() {
    StringBuilder head = new StringBuilder(512).append(startLine()).append("\r\n");
    for (Headers.Field field : headers().fields()) {
      if (!field.name().equalsIgnoreCase("Content-Length")) {
        head.append(field.name()).append(": ").append(field.value()).append("\r\n");
      }
    }
    head.append("Content-Length: ").append(content().length).append("\r\n\r\n");
    byte[] text = head.toString().getBytes(UTF_8);
    byte[] bytes = Arrays.copyOf(text, text.length + content().length);
    System.arraycopy(content(), 0, bytes, text.length, content().length);
    return bytes;
  }

  /** RFC 3261 20.16. */
  record CSeq(long number, String method) {
    static CSeq parse(String text) {
      String[] parts = text.replace('\t', ' ').split(" ", 2);
      return new CSeq(SipParser.number("CSeq", parts[0]), parts.length < 2 ? "" : parts[1].strip());
    }
  }
}
