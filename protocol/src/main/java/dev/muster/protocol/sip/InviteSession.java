package dev.muster.protocol.sip;

import static java.util.Objects.requireNonNull;

import dev.muster.core.xml.InvalidDocumentException;
import dev.muster.protocol.net.Flow;
import dev.muster.protocol.net.Scheduler;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * One end of a call's signalling (RFC 3261 13 to 15), with session timers (RFC 4028).
 *
 * <ul>
 *   <li>EARLY goes to CONFIRMED on a success response, and to ENDED on any other, on CANCEL, or on
 *       {@link #end}.
 *   <li>CONFIRMED goes to ENDED on BYE, on {@link #end}, or when the peer has vanished.
 *   <li>A success that reaches ENDED crossed our CANCEL, and gets ACK and BYE.
 * </ul>
 */
public final class InviteSession {
  private static final long DEFAULT_INTERVAL_SECONDS = 1800;
  private static final long MIN_INTERVAL_SECONDS = 90;

  private enum State {
    EARLY,
    CONFIRMED,
    ENDED
  }

  /** Hears what the peer does. */
  public interface Listener {
    default void onRinging() {}

    /** Our INVITE was accepted. A {@link SipRefusal} from here ends the call. */
    default void onAnswered(SipResponse response) {}

    /** Returns the headers and body for the 200 to a re-INVITE, or to an UPDATE with an offer. */
    SipResponse onOffer(SipRequest request);

    /** Not called for {@link InviteSession#end}. The message is a refusal or a BYE, or made up. */
    void onEnded(SipMessage cause);
  }

  private final SipEndpoint endpoint;
  private Flow flow;
  private final String contact;
  private final Listener listener;
  private State state = State.EARLY;
  private @Nullable ServerTransaction incoming;
  private @Nullable ClientTransaction outgoing;
  private @Nullable Dialog dialog;
  private @Nullable Reinvitations reinvitations;
  private Scheduler.Timer sessionTimer = Scheduler.Timer.NONE;

  public InviteSession(SipEndpoint endpoint, Flow flow, String contact, Listener listener) {
    this.endpoint = endpoint;
    this.flow = flow;
    this.contact = contact;
    this.listener = listener;
  }

  /** Refuses an INVITE that could not become a session. Call it before committing to anything. */
  public static void check(ServerTransaction invite) {
    Dialog.accepting(invite);
    interval(invite.request());
  }

  /** The dialog of a confirmed session. */
  public Dialog dialog() {
    return requireNonNull(dialog);
  }

  public Flow flow() {
    return flow;
  }

  /** Goes on over another flow to the same peer, if its own has closed. */
  public void resume(Flow other) {
    if (!flow.isOpen()) {
      flow = other;
    }
  }

  public void invite(SipRequest initial) {
    SipRequest request = initial.with("Contact", contact).with("Supported", "timer");
    outgoing =
        endpoint.start(
            flow, endpoint.withVia(flow, request), response -> onResponse(request, response));
  }

  private void onResponse(SipRequest request, SipResponse response) {
    if (response.status() < 200) {
      if (state == State.EARLY && response.status() == 180) {
        listener.onRinging();
      }
    } else if (!response.isSuccess()) {
      ended(response);
    } else {
      try {
        onSuccess(request, response);
      } catch (SipRefusal | InvalidDocumentException unusable) {
        if (state != State.ENDED) {
          end(new SipRefusal(488, String.valueOf(unusable.getMessage())));
          listener.onEnded(
              SipResponse.of(488)
                  .with(endpoint.warnings(List.of(String.valueOf(unusable.getMessage())))));
        }
      }
    }
  }

  private void onSuccess(SipRequest request, SipResponse response) {
    Dialog established = Dialog.established(request, response);
    requireNonNull(outgoing).acknowledge(endpoint.withVia(flow, established.ack(request)));
    if (state == State.ENDED) {
      endpoint.send(flow, established.request("BYE"), unused -> {});
      return;
    }
    confirm(established);
    startSessionTimer(response, "uas");
    listener.onAnswered(response);
  }

  /** Takes on an INVITE that was received. */
  public void receive(ServerTransaction invite) {
    incoming = invite;
    invite.watch(() -> ended(SipResponse.of(487)), this::giveUp);
  }

  public void ring() {
    requireNonNull(incoming).respond(SipResponse.of(180).with("Contact", contact));
  }

  public void accept(Headers headers, Body... bodies) {
    if (state == State.EARLY) {
      ServerTransaction invite = requireNonNull(incoming);
      confirm(Dialog.accepting(invite));
      invite.respond(success(invite.request()).with(headers).with(bodies));
    }
  }

  private void confirm(Dialog confirmed) {
    state = State.CONFIRMED;
    dialog = confirmed;
    reinvitations = new Reinvitations(endpoint, confirmed, () -> flow);
    endpoint.register(confirmed.id(), this);
  }

  /** Sends a re-INVITE in a confirmed session. {@code fill} adds its body when its turn comes. */
  public void reinvite(UnaryOperator<SipRequest> fill, Consumer<SipResponse> onFinal) {
    if (state == State.CONFIRMED) {
      requireNonNull(reinvitations)
          .add(
              request -> fill.apply(request.with("Contact", contact)),
              response -> {
                giveUpOn(response);
                onFinal.accept(response);
              });
    } else {
      onFinal.accept(SipResponse.of(481));
    }
  }

  /** RFC 6086. */
  public void inform(String infoPackage, Body body) {
    if (state == State.CONFIRMED) {
      endpoint.send(
          flow,
          requireNonNull(dialog)
              .request("INFO")
              .with("Info-Package", infoPackage)
              .with("Content-Disposition", "Info-Package")
              .with(body),
          unused -> {});
    }
  }

  void onRequest(ServerTransaction transaction) {
    SipRequest request = transaction.request();
    requireNonNull(dialog).receive(request);
    resume(transaction.flow());
    switch (request.method()) {
      case "BYE" -> {
        transaction.respond(SipResponse.of(200));
        ended(request);
      }
      case "INVITE", "UPDATE" -> {
        interval(request);
        boolean offer = request.method().equals("INVITE") || request.content().length > 0;
        SipResponse answer = offer ? listener.onOffer(request) : SipResponse.of(200);
        transaction.respond(success(request).with(answer.headers()).withContent(answer.content()));
      }
      case "OPTIONS", "INFO" -> transaction.respond(SipResponse.of(200));
      default ->
          throw new SipRefusal(
              405,
              request.method() + " has no use in a call",
              Headers.of("Allow", "INVITE, ACK, BYE, UPDATE, INFO"));
    }
  }

  /** A peer that asked for session timers does the refreshing (RFC 4028 9). */
  private SipResponse success(SipRequest request) {
    SipResponse response = SipResponse.of(200).with("Contact", contact);
    Optional<HeaderValue> asked =
        request.headers().first("Session-Expires").map(HeaderValue::parse);
    if (asked.isPresent() && request.headers().list("Supported").contains("timer")) {
      String refresher = asked.get().parameter("refresher").filter("uas"::equals).orElse("uac");
      response =
          response
              .with("Require", "timer")
              .with("Session-Expires", interval(request) + ";refresher=" + refresher);
    }
    startSessionTimer(response, "uac");
    return response;
  }

  private static long interval(SipMessage message) {
    long seconds =
        message
            .headers()
            .first("Session-Expires")
            .map(text -> SipParser.number("Session-Expires", HeaderValue.parse(text).value()))
            .orElse(DEFAULT_INTERVAL_SECONDS);
    if (seconds < MIN_INTERVAL_SECONDS) {
      throw new SipRefusal(
          422, "Session-Expires is too short", Headers.of("Min-SE", MIN_INTERVAL_SECONDS));
    }
    return seconds;
  }

  /** Unless the peer undertook to refresh, we do, which also finds a peer that vanished. */
  private void startSessionTimer(SipResponse response, String peerRole) {
    Duration interval = Duration.ofSeconds(interval(response));
    boolean peerRefreshes =
        response
            .headers()
            .first("Session-Expires")
            .flatMap(text -> HeaderValue.parse(text).parameter("refresher"))
            .filter(peerRole::equals)
            .isPresent();
    sessionTimer.cancel();
    sessionTimer =
        peerRefreshes
            ? endpoint.scheduler().after(interval, this::giveUp)
            : endpoint.scheduler().after(interval.dividedBy(2), () -> refresh(interval));
  }

  private void refresh(Duration interval) {
    sessionTimer = endpoint.scheduler().after(interval.dividedBy(2), () -> refresh(interval));
    SipRequest update =
        requireNonNull(dialog)
            .request("UPDATE")
            .with("Contact", contact)
            .with("Session-Expires", interval.toSeconds() + ";refresher=uac");
    endpoint.send(flow, update, this::giveUpOn);
  }

  /** RFC 3261 12.2.1.2. */
  private void giveUpOn(SipResponse response) {
    if (response.status() == 408 || response.status() == 481 || response.status() == 503) {
      giveUp();
    }
  }

  private void giveUp() {
    if (state != State.ENDED) {
      end(new SipRefusal(408, "the other side stopped answering"));
      listener.onEnded(SipResponse.of(408));
    }
  }

  /** Refuses, cancels or hangs up, whichever fits. */
  public void end(SipRefusal cause) {
    State before = state;
    close();
    if (before == State.CONFIRMED) {
      endpoint.send(flow, bye(dialog(), cause), unused -> {});
    } else if (before == State.EARLY && incoming != null) {
      incoming.refuse(cause);
    } else if (before == State.EARLY && outgoing != null) {
      outgoing.cancel();
    }
  }

  /** It gives the cause in Reason (RFC 3326). */
  public static SipRequest bye(Dialog dialog, SipRefusal cause) {
    SipRequest bye = dialog.request("BYE");
    return cause.warnings().isEmpty()
        ? bye
        : bye.with(
            "Reason",
            "SIP;cause="
                + cause.status()
                + ";text="
                + HeaderValue.quote(String.join("; ", cause.warnings())));
  }

  private void ended(SipMessage cause) {
    if (state != State.ENDED) {
      close();
      listener.onEnded(cause);
    }
  }

  private void close() {
    state = State.ENDED;
    sessionTimer.cancel();
    if (dialog != null) {
      endpoint.unregister(dialog.id());
      requireNonNull(reinvitations).close();
    }
  }
}
