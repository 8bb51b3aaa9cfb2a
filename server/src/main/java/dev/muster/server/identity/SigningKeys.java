package dev.muster.server.identity;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JOSEObjectType;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.JWSSigner;
import com.nimbusds.jose.JWSVerifier;
import com.nimbusds.jose.crypto.RSASSASigner;
import com.nimbusds.jose.crypto.RSASSAVerifier;
import com.nimbusds.jose.jwk.JWK;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.jwk.KeyUse;
import com.nimbusds.jose.jwk.RSAKey;
import com.nimbusds.jose.jwk.gen.RSAKeyGenerator;
import com.nimbusds.jwt.JWTClaimsSet;
import com.nimbusds.jwt.SignedJWT;
import dev.muster.server.base.StartupException;
import dev.muster.server.store.Session;
import dev.muster.server.store.SigningKeyTable;
import dev.muster.server.store.Store;
import dev.muster.server.store.Tables;
import dev.muster.server.store.Transaction;
import java.nio.file.Path;
import java.text.ParseException;
import java.time.Clock;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The RS256 keys that sign tokens. The first is made on the first start; all are kept in the
 * database.
 */
public final class SigningKeys {
  private static final String TOPIC = "signing keys";

  private final Store store;
  private final MasterKey master;
  private final Clock clock;

  /** Newest first. Only that one signs. */
  private volatile List<Key> keys;

  private record Key(RSAKey jwk, Instant created, JWSSigner signer, JWSVerifier verifier) {
    static Key of(RSAKey jwk, Instant created) throws JOSEException {
      return new Key(jwk, created, new RSASSASigner(jwk), new RSASSAVerifier(jwk.toRSAPublicKey()));
    }
  }

  public SigningKeys(Store store, Path masterKeyFile, Clock clock) {
    this.store = store;
    this.clock = clock;
    // In a write's turn, since several nodes may start on an empty database at once.
    this.master =
        store.write(
            "muster",
            tx -> {
              boolean inUse = !tx.tables().signingKeys().all().isEmpty();
              MasterKey opened = MasterKey.open(masterKeyFile, inUse);
              if (!inUse) {
                add(tx, generate(clock.instant()), opened);
              }
              return opened;
            });
    keys = store.read(tables -> open(tables, master));
    store.onElsewhere(
        TOPIC,
        (tables, added) -> {
          List<Key> now = open(tables, master);
          return () -> keys = now;
        });
  }

  private static List<Key> open(Tables tables, MasterKey master) {
    List<Key> opened = new ArrayList<>();
    try {
      for (SigningKeyTable.Sealed sealed : tables.signingKeys().all()) {
        opened.add(
            Key.of(RSAKey.parse(new String(master.unseal(sealed.key()), UTF_8)), sealed.created()));
      }
    } catch (JOSEException | ParseException e) {
      throw new StartupException("cannot use the signing key", e);
    }
    return opened;
  }

  /** Makes a key that signs from now on, and returns its ID. */
  public synchronized String rotate(String actor) {
    Key key =
        generate(Collections.max(List.of(clock.instant(), keys.get(0).created().plusMillis(1))));
    store.update(
        actor,
        tx -> {
          add(tx, key, master);
          List<Key> now = open(tx.tables(), master);
          tx.afterCommit(() -> keys = now);
        });
    return key.jwk().getKeyID();
  }

  private static Key generate(Instant created) {
    try {
      return Key.of(
          new RSAKeyGenerator(2048)
              .keyUse(KeyUse.SIGNATURE)
              .algorithm(JWSAlgorithm.RS256)
              .keyIDFromThumbprint(true)
              .generate(),
          created);
    } catch (JOSEException e) {
      throw new IllegalStateException(e);
    }
  }

  private static void add(Transaction tx, Key key, MasterKey master) {
    tx.tables()
        .signingKeys()
        .add(
            key.jwk().getKeyID(),
            key.created(),
            master.seal(key.jwk().toJSONString().getBytes(UTF_8)));
    tx.announce(TOPIC, "");
  }

  /** A replaced key counts for as long as what it signed can be valid. */
  private Stream<Key> inForce() {
    List<Key> all = keys;
    Instant oldest = clock.instant().minus(Session.ACCESS_LIFETIME);
    return IntStream.range(0, all.size())
        .filter(i -> i == 0 || all.get(i - 1).created().isAfter(oldest))
        .mapToObj(all::get);
  }

  /** The public parts, as a JWK set (RFC 7517 5). */
  Map<String, Object> published() {
    return new JWKSet(inForce().<JWK>map(Key::jwk).toList())
        .toJSONObject(/* publicKeysOnly= */ true);
  }

  String sign(JOSEObjectType type, JWTClaimsSet claims) {
    Key key = keys.get(0);
    SignedJWT token =
        new SignedJWT(
            new JWSHeader.Builder(JWSAlgorithm.RS256)
                .type(type)
                .keyID(key.jwk().getKeyID())
                .build(),
            claims);
    try {
      token.sign(key.signer());
    } catch (JOSEException e) {
      throw new IllegalStateException(e);
    }
    return token.serialize();
  }

  boolean signed(SignedJWT token) {
    return inForce()
        .filter(key -> key.jwk().getKeyID().equals(token.getHeader().getKeyID()))
        .anyMatch(key -> verifies(key.verifier(), token));
  }

  static boolean verifies(JWSVerifier verifier, SignedJWT token) {
    try {
      return token.getHeader().getAlgorithm().equals(JWSAlgorithm.RS256) && token.verify(verifier);
    } catch (JOSEException e) {
      return false;
    }
  }

  public MasterKey master() {
    return master;
  }
}
