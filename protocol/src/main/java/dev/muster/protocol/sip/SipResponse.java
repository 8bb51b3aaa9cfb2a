package dev.muster.protocol.sip;

import java.util.List;

/** RFC 3261 7.2. */
public record SipResponse(int status, String reason, Headers headers, byte[] content)
    implements SipMessage {

  /** A bare response. Its transaction adds the headers that it shares with the request. */
  public static SipResponse of(int status) {
    return new SipResponse(status, reasonFor(status), Headers.NONE, new byte[0]);
  }

  public boolean isSuccess() {
    return status / 100 == 2;
  }

  /** The texts of the Warning headers. */
  public List<String> warnings() {
    return headers.list("Warning").stream()
        .filter(warning -> warning.indexOf('"') >= 0)
        .map(warning -> HeaderValue.unquote(warning.substring(warning.indexOf('"'))))
        .toList();
  }

  /** The warnings, or else the status. */
  public String cause() {
    return warnings().isEmpty() ? status + " " + reason : String.join("; ", warnings());
  }

  @Override
  public String startLine() {
    return "SIP/2.0 " + status + " " + reason;
  }

  public SipResponse with(String name, Object value) {
    return with(Headers.of(name, value));
  }

  /** With these as its body; more than one make it multipart. */
  public SipResponse with(Body... parts) {
    Body body = Multipart.join(List.of(parts));
    return with("Content-Type", body.type()).withContent(body.content());
  }

  public SipResponse with(Headers more) {
    return new SipResponse(status, reason, headers.plus(more), content);
  }

  @Override
  public SipResponse withContent(byte[] newContent) {
    return new SipResponse(status, reason, headers, newContent);
  }

  private static String reasonFor(int status) {
    return switch (status) {
      case 100 -> "Trying";
      case 180 -> "Ringing";
      case 200 -> "OK";
      case 400 -> "Bad Request";
      case 403 -> "Forbidden";
      case 404 -> "Not Found";
      case 405 -> "Method Not Allowed";
      case 406 -> "Not Acceptable";
      case 408 -> "Request Timeout";
      case 412 -> "Conditional Request Failed";
      case 413 -> "Request Entity Too Large";
      case 415 -> "Unsupported Media Type";
      case 420 -> "Bad Extension";
      case 422 -> "Session Interval Too Small";
      case 423 -> "Interval Too Brief";
      case 480 -> "Temporarily Unavailable";
      case 481 -> "Call/Transaction Does Not Exist";
      case 486 -> "Busy Here";
      case 487 -> "Request Terminated";
      case 488 -> "Not Acceptable Here";
      case 489 -> "Bad Event";
      case 491 -> "Request Pending";
      case 500 -> "Server Internal Error";
      case 503 -> "Service Unavailable";
      case 513 -> "Message Too Large";
      case 603 -> "Decline";
      default -> "Refused";
    };
  }
}
