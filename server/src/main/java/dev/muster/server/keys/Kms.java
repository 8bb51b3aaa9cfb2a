package dev.muster.server.keys;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.muster.core.McpttId;
import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.core.profile.UserProfile;
import dev.muster.protocol.keys.KeyException;
import dev.muster.protocol.keys.KeySet;
import dev.muster.protocol.keys.KmsCertificate;
import dev.muster.protocol.keys.KmsResponse;
import dev.muster.protocol.keys.KmsSecret;
import dev.muster.protocol.keys.SealedValue;
import dev.muster.protocol.sip.SipRefusal;
import dev.muster.protocol.sip.SipRequest;
import dev.muster.server.base.Addresses;
import dev.muster.server.identity.MasterKey;
import dev.muster.server.store.HomeDirectory;
import dev.muster.server.store.Store;
import java.time.Clock;
import java.time.Instant;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The key management server's secrets. They are made and unsealed on first use, so no start waits
 * for them. Any method may take long.
 */
public final class Kms {
  private record Own(String service, long period) {}

  private final Store store;
  private final MasterKey master;
  private final Addresses addresses;
  private final Clock clock;
  private final Cache<Own, KeySet> own =
      Caffeine.newBuilder().executor(Runnable::run).maximumSize(16).build();
  private @Nullable KmsSecret secret;

  public Kms(Store store, MasterKey master, Addresses addresses, Clock clock) {
    this.store = store;
    this.master = master;
    this.addresses = addresses;
    this.clock = clock;
  }

  synchronized KmsSecret secret() {
    if (secret == null) {
      // Its name does not follow its address, since what is stored encrypted depends on it.
      String uri = "kms." + addresses.domain().toLowerCase(Locale.ROOT);
      secret =
          new KmsSecret(
              uri,
              store
                  .read(tables -> tables.keys().kms(uri))
                  .map(master::unseal)
                  .orElseGet(() -> create(uri)));
    }
    return secret;
  }

  private byte[] create(String uri) {
    byte[] secrets = KmsSecret.generate();
    return store.write(
        "muster",
        tx -> {
          // Another node may have been first.
          if (tx.tables().keys().kms(uri).isEmpty()) {
            tx.tables().keys().addKms(uri, master.seal(secrets));
          }
          return master.unseal(tx.tables().keys().kms(uri).orElseThrow());
        });
  }

  KmsCertificate certificate() {
    return secret().certificate();
  }

  /** The keys of one of {@link Addresses#SERVICES}. */
  KeySet keysOf(String service, Instant time) {
    KmsSecret present = secret();
    return requireNonNull(
        own.get(
            new Own(service, present.certificate().periodAt(time)),
            key -> present.issue(addresses.id(service).toString(), key.period())));
  }

  /** An LMR parameter, encrypted for the user and signed by the configuration server. */
  public String seal(String name, String value, McpttId user) {
    Instant now = clock.instant();
    return SealedValue.seal(name, value, keysOf("cms", now), user.toString(), now);
  }

  /** Whether the profile gives its user another KMS than this. It does not wait. */
  public boolean isForeign(UserProfile profile) {
    String address = profile.get(ProfileCatalogue.KMS_URI);
    return !address.isEmpty() && !address.startsWith(addresses.base() + "/kms");
  }

  /**
   * The certificate that a user of another KMS sends along, so that this server asks no other host.
   * It does not wait.
   */
  Optional<KmsCertificate> broughtBy(HomeDirectory user, SipRequest request) {
    try {
      return request
          .body(KmsResponse.CERTIFICATE_TYPE)
          .filter(body -> user.profiles().stream().anyMatch(this::isForeign))
          .map(body -> KmsResponse.parse(body).certificate());
    } catch (KeyException e) {
      throw new SipRefusal(400, e.reason());
    }
  }
}
