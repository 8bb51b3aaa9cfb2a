package dev.muster.server.sip;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import dev.muster.protocol.net.Flow;
import dev.muster.protocol.sip.Dialog;
import dev.muster.protocol.sip.Headers;
import dev.muster.protocol.sip.SipParser;
import dev.muster.protocol.sip.SipRequest;
import dev.muster.server.base.Json;
import dev.muster.server.identity.Authenticator;
import dev.muster.server.store.Checkpoints;
import dev.muster.server.store.Homes;
import dev.muster.server.store.Kept;
import java.time.Instant;
import java.util.List;
import java.util.regex.Pattern;

/** What another node needs to go on with a subscription. */
record SubscriptionCheckpoint(Checkpoints.Checkpoint checkpoint) {
  private static final Pattern NEEDLESS =
      Pattern.compile("(?i)Via|Record-Route|Route|Contact|Authorization|To");

  /** The request as if it began the dialog, and without its token. */
  static byte[] wishOf(Incoming incoming) {
    SipRequest request = incoming.request();
    Headers headers =
        new Headers(
            request.headers().fields().stream()
                .filter(field -> !NEEDLESS.matcher(field.name()).matches())
                .toList());
    String content = new String(request.content(), ISO_8859_1);
    return new SipRequest(
            request.method(),
            request.uri(),
            headers.plus("To", "<" + request.to().uri() + ">"),
            incoming
                .token()
                .map(token -> content.replace(token, ""))
                .orElse(content)
                .getBytes(ISO_8859_1))
        .toBytes();
  }

  static Checkpoints.Checkpoint of(Subscription subscription, Instant now) {
    Subscription.Holder holder = subscription.holder();
    return new Checkpoints.Checkpoint(
        holder.flow(),
        List.of(holder.caller().user().id().toString()),
        Json.object(
            "dialog", subscription.dialog().bookmark("NOTIFY").toBytes(),
            "event", subscription.event(),
            "caller", holder.caller().toJson(),
            "asserted", holder.origin().asserted(),
            "wish", subscription.wish,
            "expires", now.plus(subscription.remaining()).toEpochMilli()));
  }

  Dialog dialog() {
    return Dialog.resume(request("dialog"));
  }

  SipRequest wish() {
    return request("wish");
  }

  private SipRequest request(String key) {
    return (SipRequest) SipParser.parse(checkpoint.kept().bytes(key));
  }

  String event() {
    return checkpoint.kept().text("event");
  }

  Instant expires() {
    return Instant.ofEpochMilli(checkpoint.kept().number("expires"));
  }

  Subscription.Holder holder(Authenticator authenticator, Homes homes) {
    Kept kept = checkpoint.kept();
    Flow flow = requireNonNull(checkpoint.flow());
    return new Subscription.Holder(
        authenticator.resume(kept.part("caller").orElseThrow(), homes),
        Origin.of(kept.optional("asserted"), flow),
        flow);
  }
}
