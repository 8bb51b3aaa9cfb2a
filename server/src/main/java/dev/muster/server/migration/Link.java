package dev.muster.server.migration;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.muster.core.Secrets;
import dev.muster.core.Words;
import dev.muster.core.catalogue.InvalidValueException;
import dev.muster.core.xml.InvalidDocumentException;
import dev.muster.protocol.mcptt.Mcptt;
import dev.muster.server.base.Addresses;
import dev.muster.server.base.Json;
import dev.muster.server.base.Refusal;
import dev.muster.server.http.Fields;
import dev.muster.server.identity.PartnerKeys;
import dev.muster.server.identity.PartnerToken;
import dev.muster.server.identity.Tokens;
import io.vertx.core.Vertx;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The way to one partner, and the check on what comes from it. Any thread may use it. */
final class Link {
  /** In a refusal, says that the sender is no partner of the receiver. */
  static final String UNKNOWN_HEADER = "Muster-Unknown-Partner";

  private static final Map<String, String> PASSING = Map.of("Retry-After", "5");
  private static final int OUTBOUND_THREADS = 16;
  private static final int INBOUND_THREADS = 4;
  private static final Duration KEY_LIFETIME = Duration.ofMinutes(10);
  private static final Duration KEY_PAUSE = Duration.ofSeconds(5);

  /** What every link needs. */
  record Plant(Vertx vertx, Tokens tokens, Addresses addresses, Clock clock, int maxBytes) {}

  /** The two are apart, or two systems that wait for each other could answer nothing. */
  final Lane outbound;

  final Lane inbound;
  final Lane courier;

  private final Plant plant;
  private volatile Partner partner;
  private volatile Wire wire;
  private volatile Known known = Known.NOTHING;

  /**
   * The partner's keys, and when to ask for them again: in any case, and for a key that is missing.
   */
  private record Known(
      PartnerKeys keys, Instant stale, Instant pauseEnd, @Nullable Refusal failure) {
    static final Known NOTHING = new Known(PartnerKeys.NONE, Instant.MIN, Instant.MIN, null);
  }

  Link(Plant plant, Partner partner) {
    this.plant = plant;
    this.partner = partner;
    wire = wireTo(partner);
    outbound = new Lane(partner.domain(), OUTBOUND_THREADS);
    inbound = new Lane(partner.domain(), INBOUND_THREADS);
    courier = new Lane(partner.domain(), 1);
  }

  private Wire wireTo(Partner target) {
    return new Wire(
        plant.vertx(), target, OUTBOUND_THREADS + INBOUND_THREADS + 1, plant.maxBytes());
  }

  Partner partner() {
    return partner;
  }

  String domain() {
    return partner.domain();
  }

  void follow(Partner edited) {
    if (!edited.url().equals(partner.url()) || !Objects.equals(edited.ca(), partner.ca())) {
      wire.close();
      wire = wireTo(edited);
      known = Known.NOTHING;
    }
    partner = edited;
  }

  /** What a request's signature covers, besides its audience and time. */
  static String digest(String route, byte[] body) {
    return Secrets.digest(route + "\n" + new String(body, UTF_8));
  }

  /**
   * Sends a signed request, and reads its answer. The partner's own refusal is 403, and 410 if the
   * visit has ended there. Anything else that goes wrong is 502, 503 or 504; a 502 that may pass
   * has Retry-After.
   */
  <T> T call(String route, Map<String, @Nullable Object> request, Function<Fields, T> read) {
    byte[] body = Json.write(request);
    Wire.Answer answer =
        wire.post(
            Mcptt.MIGRATION_ROUTES + route,
            plant.tokens().request(domain(), digest(route, body)),
            body);
    if (answer.status() != 200) {
      throw refusal(answer);
    }
    try {
      return read.apply(new Fields(Json.readObject(answer.body())));
    } catch (Refusal | InvalidValueException | InvalidDocumentException e) {
      throw new Refusal(502, "the answer of " + domain() + " cannot be used: " + e.getMessage());
    }
  }

  private Refusal refusal(Wire.Answer answer) {
    String detail;
    try {
      detail =
          Words.oneLine(
              String.valueOf(requireNonNullElse(Json.readObject(answer.body()).get("detail"), "")));
    } catch (Refusal notJson) {
      detail = "";
    }
    if (detail.isEmpty()) {
      return new Refusal(502, domain() + " answered HTTP " + answer.status(), PASSING);
    }
    String cause = domain() + " refuses: " + detail.substring(0, Math.min(detail.length(), 200));
    return switch (answer.status()) {
      case 403, 410 ->
          new Refusal(
              answer.status(),
              cause,
              answer.headers().contains(UNKNOWN_HEADER)
                  ? Map.of(UNKNOWN_HEADER, "true")
                  : Map.of());
      case 503 -> Refusal.unavailable(cause);
      case 400, 413 -> new Refusal(502, cause);
      default -> new Refusal(502, cause, PASSING);
    };
  }

  /**
   * Refuses with 401 unless the partner signed it for this system, just now. It may wait for the
   * partner.
   */
  void verify(PartnerToken token) {
    token.checkUse(plant.addresses().domain(), plant.clock().instant());
    Known now = known;
    if (!now.keys().haveKeyOf(token) || plant.clock().instant().isAfter(now.stale())) {
      now = fetchKeys(token);
    }
    if (!now.keys().signed(token)) {
      throw now.failure() == null || now.keys().haveKeyOf(token)
          ? token.invalid("has no valid signature of " + domain())
          : now.failure();
    }
  }

  /**
   * Forged key IDs cause one fetch in each pause. While fetching fails, the keys that are known
   * stay.
   */
  private synchronized Known fetchKeys(PartnerToken token) {
    Known old = known;
    Instant now = plant.clock().instant();
    if (old.keys().haveKeyOf(token) ? !now.isAfter(old.stale()) : now.isBefore(old.pauseEnd())) {
      return old;
    }
    Known next;
    try {
      Wire.Answer answer = wire.get(Addresses.IDMS + "/jwks");
      PartnerKeys keys =
          PartnerKeys.parse(answer.body())
              .filter(unused -> answer.status() == 200)
              .orElseThrow(
                  () -> new Refusal(502, domain() + " publishes no keys at " + partner.url()));
      next =
          new Known(
              keys,
              now.plus(KEY_LIFETIME),
              keys.haveKeyOf(token) ? Instant.MIN : now.plus(KEY_PAUSE),
              null);
    } catch (Refusal failure) {
      Instant later = plant.clock().instant().plus(KEY_PAUSE);
      next = new Known(old.keys(), later, later, failure);
    }
    known = next;
    return next;
  }

  /** Does not wait. */
  void stop() {
    Stream.of(outbound, inbound, courier).forEach(Lane::stop);
    wire.close();
  }

  void awaitStop() {
    Stream.of(outbound, inbound, courier).forEach(Lane::awaitStop);
  }
}
