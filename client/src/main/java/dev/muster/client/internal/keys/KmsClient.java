package dev.muster.client.internal.keys;

import dev.muster.client.internal.Http;
import dev.muster.core.McpttId;
import dev.muster.core.Percent;
import dev.muster.protocol.keys.KeyException;
import dev.muster.protocol.keys.KeySet;
import dev.muster.protocol.keys.KmsCertificate;
import dev.muster.protocol.keys.KmsResponse;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;

/**
 * Gets and keeps certificates and the user's own keys (TS 33.180 5.3). What it lacks it waits for,
 * so no loop may ask it.
 */
public final class KmsClient {
  private static final Duration LIMIT = Duration.ofSeconds(10);
  private static final String ROOT = "/keymanagement/identity/v1";
  private static final int MAX_KEY_SETS = 12;
  private static final int MAX_CERTIFICATES = 256;

  /** The access token for the user's own KMS. */
  public interface Tokens {
    String of(String address, boolean renewed);
  }

  private final Http http;
  private final Tokens tokens;
  private final McpttId user;
  private final Clock clock;
  private final Map<String, KmsCertificate> certificates = new ConcurrentHashMap<>();
  private final List<KeySet> keySets = new CopyOnWriteArrayList<>();
  private volatile long clockErrorSeconds;

  public KmsClient(Http http, Tokens tokens, McpttId user, Clock clock) {
    this.http = http;
    this.tokens = tokens;
    this.user = user;
    this.clock = clock;
  }

  /** As the user's KMS has it, so that a wrong clock costs no call. */
  Instant now() {
    return clock.instant().plusSeconds(clockErrorSeconds);
  }

  /** {@code own} is the address of the user's KMS. No other sees a token. */
  KmsCertificate certificate(String address, String own) {
    KmsCertificate known = certificates.get(address);
    return known != null ? known : fetchCertificate(address, own);
  }

  Optional<KmsCertificate> held(String address) {
    return Optional.ofNullable(certificates.get(address));
  }

  KmsCertificate fetchCertificate(String address, String own) {
    KmsResponse response =
        address.equals(own)
            ? post(own, "init")
            : KmsResponse.parse(Http.succeed(http.send(request(address, "certificate"))).body());
    KmsCertificate certificate = response.certificate();
    if (certificates.size() >= MAX_CERTIFICATES) {
      certificates.keySet().removeIf(other -> !other.equals(own));
    }
    certificates.compute(
        address, (unused, old) -> old != null && old.isSameAs(certificate) ? old : certificate);
    if (address.equals(own)) {
      response
          .time()
          .ifPresent(
              time -> clockErrorSeconds = Duration.between(clock.instant(), time).toSeconds());
    }
    return certificate;
  }

  /** The user's keys for the period of that time. */
  KeySet keySet(String own, Instant time) {
    KmsCertificate kms = certificate(own, own);
    return heldSet(kms, time).orElseGet(() -> fetchKeySet(own, kms, time));
  }

  private Optional<KeySet> heldSet(KmsCertificate kms, Instant time) {
    return keySets.stream().filter(set -> set.kms().isSameAs(kms) && set.covers(time)).findFirst();
  }

  private synchronized KeySet fetchKeySet(String own, KmsCertificate kms, Instant time) {
    return heldSet(kms, time)
        .orElseGet(
            () -> {
              KeySet set =
                  post(
                          own,
                          "keyprov/"
                              + Percent.encode(user.toString(), "")
                              + "/"
                              + KmsResponse.inPath(time))
                      .keySet(kms, user.toString());
              if (!set.covers(time)) {
                throw new KeyException(
                    KeyException.Fault.EXPIRED, "the KMS gave keys of another period");
              }
              keySets.add(set);
              if (keySets.size() > MAX_KEY_SETS) {
                keySets.stream()
                    .min(Comparator.comparingLong(KeySet::period))
                    .ifPresent(keySets::remove);
              }
              return set;
            });
  }

  private KmsResponse post(String own, String path) {
    HttpRequest.Builder request = request(own, path).POST(HttpRequest.BodyPublishers.noBody());
    HttpResponse<byte[]> response =
        http.send(
            request.setHeader("Authorization", "Bearer " + tokens.of(own, /* renewed= */ false)));
    if (response.statusCode() == 401) {
      response =
          http.send(
              request.setHeader("Authorization", "Bearer " + tokens.of(own, /* renewed= */ true)));
    }
    return KmsResponse.parse(Http.succeed(response).body());
  }

  private HttpRequest.Builder request(String address, String path) {
    String base = address.replaceFirst("/+$", "");
    return http.request((base.endsWith(ROOT) ? base : base + ROOT) + "/" + path).timeout(LIMIT);
  }

  StoredKeys store(Map<String, StoredKeys.OfGroup> groups) {
    return new StoredKeys(
        Map.copyOf(certificates), List.copyOf(keySets), clockErrorSeconds, groups);
  }

  void restore(StoredKeys stored) {
    certificates.putAll(stored.certificates());
    keySets.addAll(stored.keySets());
    clockErrorSeconds = stored.clockErrorSeconds();
  }
}
