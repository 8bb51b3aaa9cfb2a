package dev.muster.protocol.sip;

import java.util.Collections;
import java.util.List;
import java.util.Optional;

/** One end of a dialog (RFC 3261 12). Routes are taken to be loose. */
public final class Dialog {
  public static final int RESERVED = 10_000;

  /** RFC 3261 12. */
  public record Id(String callId, String localTag, String remoteTag) {
    /** The dialog that a received request belongs to. */
    public static Id of(SipRequest request) {
      return new Id(request.callId(), request.to().tag(), request.from().tag());
    }
  }

  private final Id id;
  private final String local;
  private final String remote;
  private final List<String> routes;
  private String target;
  private long localSequence;
  private long remoteSequence;

  private Dialog(String callId, String local, String remote, List<String> routes, String target) {
    this.id = new Id(callId, NameAddress.parse(local).tag(), NameAddress.parse(remote).tag());
    this.local = local;
    this.remote = remote;
    this.routes = routes;
    this.target = target;
  }

  /** The dialog that a success response to the transaction creates (RFC 3261 12.1.1). */
  public static Dialog accepting(ServerTransaction transaction) {
    SipRequest request = transaction.request();
    Dialog dialog =
        new Dialog(
            request.callId(),
            transaction.to(),
            request.headers().required("From"),
            request.headers().list("Record-Route"),
            contactOf(request).orElse(request.from().uri()));
    dialog.remoteSequence = request.cseq().number();
    return dialog;
  }

  /** The dialog that a success response to our request created (RFC 3261 12.1.2). */
  public static Dialog established(SipRequest request, SipResponse response) {
    List<String> routes = response.headers().list("Record-Route");
    Collections.reverse(routes);
    Dialog dialog =
        new Dialog(
            request.callId(),
            request.headers().required("From"),
            response.headers().required("To"),
            routes,
            contactOf(response).orElse(request.uri()));
    dialog.localSequence = request.cseq().number();
    return dialog;
  }

  /**
   * A request from which another process can {@link #resume} it, as long as this one sends fewer
   * than {@link #RESERVED} more. CSeq may skip numbers (RFC 3261 12.2.2).
   */
  public SipRequest bookmark(String method) {
    return request(method, localSequence + RESERVED);
  }

  public static Dialog resume(SipRequest bookmark) {
    Headers headers = bookmark.headers();
    Dialog dialog =
        new Dialog(
            bookmark.callId(),
            headers.required("From"),
            headers.required("To"),
            headers.list("Route"),
            bookmark.uri());
    dialog.localSequence = bookmark.cseq().number();
    return dialog;
  }

  public Id id() {
    return id;
  }

  /** Takes in a request from the peer (RFC 3261 12.2.2). */
  public void receive(SipRequest request) {
    if (request.cseq().number() < remoteSequence) {
      throw new SipRefusal(500, "CSeq is out of order");
    }
    target = contactOf(request).orElse(target);
    remoteSequence = request.cseq().number();
  }

  /** The next request from this end (RFC 3261 12.2.1.1). */
  public SipRequest request(String method) {
    return request(method, ++localSequence);
  }

  /** The ACK for a success response to the INVITE. */
  SipRequest ack(SipRequest invite) {
    return request("ACK", invite.cseq().number());
  }

  private SipRequest request(String method, long sequence) {
    Headers headers =
        Headers.of("Max-Forwards", 70)
            .plusEach("Route", routes)
            .plus("From", local)
            .plus("To", remote)
            .plus("Call-ID", id.callId())
            .plus("CSeq", sequence + " " + method);
    return new SipRequest(method, target, headers, new byte[0]);
  }

  private static Optional<String> contactOf(SipMessage message) {
    return message.headers().list("Contact").stream()
        .findFirst()
        .map(contact -> NameAddress.parse(contact).uri());
  }
}
