package dev.muster.server.trace;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.muster.protocol.net.Flow;
import dev.muster.protocol.net.Scheduler;
import dev.muster.protocol.sip.NameAddress;
import dev.muster.protocol.sip.SipEndpoint;
import dev.muster.protocol.sip.SipMessage;
import dev.muster.protocol.sip.SipRefusal;
import dev.muster.protocol.sip.SipRequest;
import dev.muster.server.base.Refusal;
import dev.muster.server.presence.Binding;
import dev.muster.server.presence.Bindings;
import dev.muster.server.sip.Origin;
import dev.muster.server.store.User;
import java.time.Clock;
import java.time.Duration;
import java.util.Base64;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Finds the messages of the users who are traced. It runs on the SIP loop. */
public final class Traces {
  private static final int MAX_TRACES = 16;
  private static final Duration KEPT = Duration.ofHours(1);
  private static final Pattern TOKEN = Pattern.compile("eyJ[\\w-]{1,512}\\.(eyJ[\\w-]{1,8192})\\.");

  private final SipEndpoint endpoint;
  private final Collection<Bindings> services;
  private final Scheduler scheduler;
  private final Clock clock;
  private final Map<String, Trace> bySubject = new HashMap<>();

  public Traces(
      SipEndpoint endpoint, Collection<Bindings> services, Scheduler scheduler, Clock clock) {
    this.endpoint = endpoint;
    this.services = services;
    this.scheduler = scheduler;
    this.clock = clock;
  }

  /** One that runs already goes on for that long from now. */
  Trace start(User user, Duration length) {
    if (bySubject.size() >= MAX_TRACES && find(user).isEmpty()) {
      throw Refusal.conflict("there are " + MAX_TRACES + " traces already; delete one");
    }
    Trace trace = bySubject.computeIfAbsent(user.subject(), unused -> new Trace(user));
    trace.running = true;
    trace.until = clock.instant().plus(length);
    trace.end.cancel();
    trace.end =
        scheduler.after(
            length,
            () -> {
              trace.running = false;
              trace.end = scheduler.after(KEPT, () -> delete(user));
              attach();
            });
    attach();
    return trace;
  }

  Optional<Trace> find(User user) {
    return Optional.ofNullable(bySubject.get(user.subject()));
  }

  void delete(User user) {
    Optional.ofNullable(bySubject.remove(user.subject())).ifPresent(trace -> trace.end.cancel());
    attach();
  }

  private void attach() {
    endpoint.tap(
        bySubject.values().stream().anyMatch(trace -> trace.running) ? this::onMessage : null);
  }

  private void onMessage(Flow flow, SipMessage message, boolean received) {
    String callId = message.headers().first("Call-ID").orElse("");
    String claims = received && message instanceof SipRequest ? claimsIn(message) : "";
    for (Trace trace : bySubject.values()) {
      if (trace.running
          && (trace.follows(callId)
              || claims.contains('"' + trace.user.subject() + '"')
              || isOfClient(trace.user, flow, message))) {
        trace.add(callId, clock.instant(), flow, message, received);
      }
    }
  }

  /** Unverified, since a token that is refused is what one looks for. */
  private static String claimsIn(SipMessage request) {
    Matcher token = TOKEN.matcher(new String(request.toBytes(), US_ASCII));
    return token.find() && token.group(1).length() % 4 != 1
        ? new String(Base64.getUrlDecoder().decode(token.group(1)), UTF_8)
        : "";
  }

  private boolean isOfClient(User user, Flow flow, SipMessage message) {
    return services.stream()
        .flatMap(bindings -> bindings.of(user.id(bindings.service())).stream())
        .map(Binding::link)
        .anyMatch(
            link ->
                link.origin() instanceof Origin.ViaCore core
                    ? names(message, core.identity())
                    : link.flow().equals(flow));
  }

  /** A core's flow carries many users. */
  private static boolean names(SipMessage message, String identity) {
    try {
      return Stream.of("P-Asserted-Identity", "To")
          .flatMap(name -> message.headers().list(name).stream())
          .anyMatch(value -> NameAddress.parse(value).identity().equals(identity));
    } catch (SipRefusal unreadable) {
      return false;
    }
  }
}
