package dev.muster.bench.fuzz;

import static dev.muster.bench.fuzz.Target.comesBack;
import static dev.muster.bench.fuzz.Target.require;

import dev.muster.client.MusterException;
import dev.muster.client.internal.storage.Bundle;
import dev.muster.client.internal.storage.Vault;
import dev.muster.core.Secrets;
import dev.muster.protocol.crypto.DeviceCard;
import dev.muster.protocol.crypto.PasswordRecipe;
import dev.muster.protocol.keys.KeyException;
import dev.muster.protocol.keys.KeySet;
import dev.muster.protocol.keys.KmsCertificate;
import dev.muster.protocol.keys.KmsResponse;
import dev.muster.protocol.keys.KmsSecret;
import dev.muster.protocol.keys.Mikey;
import dev.muster.protocol.keys.TrafficKey;
import dev.muster.server.base.Json;
import dev.muster.server.base.Refusal;
import dev.muster.server.identity.PartnerKeys;
import dev.muster.server.identity.PartnerToken;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.Signature;
import java.security.interfaces.RSAPublicKey;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Key messages and credentials. */
final class KeyTargets {
  private static final Instant NOW = Instant.parse("2030-01-01T00:00:00Z");
  private static final String USER = Inputs.ALICE.toString();
  private static final String DEVICE = "urn:uuid:1";

  /** Made on first use. Its secret is the same in each process. */
  private static final class Kms {
    static final KmsSecret SECRET = new KmsSecret("kms.example.org", ones());
    static final KmsCertificate CERTIFICATE = SECRET.certificate();
    static final KeySet KEYS = SECRET.issue(USER, CERTIFICATE.periodAt(NOW));
    static final TrafficKey KEY = new TrafficKey(1 << 28, new byte[16], new byte[16]);
    static final byte[] MESSAGE = Mikey.seal(KEY, KEYS, USER, CERTIFICATE, NOW, new byte[] {1});

    private static byte[] ones() {
      byte[] secret = KmsSecret.generate();
      Arrays.fill(secret, (byte) 1);
      return secret;
    }
  }

  /** A system that signs whatever it is given, so that the input reaches past the signature. */
  private static final class Signer {
    static final KeyPair PAIR = pair();
    static final Vault VAULT = new Vault(Path.of("target", "fuzz", "device"));
    static final String KEY_SET =
        "{\"keys\":[{\"kty\":\"RSA\",\"kid\":\"1\",\"e\":\"AQAB\",\"n\":\"%s\"}]}"
            .formatted(
                Secrets.base64Url(((RSAPublicKey) PAIR.getPublic()).getModulus().toByteArray()));

    private static KeyPair pair() {
      try {
        KeyPairGenerator generator = KeyPairGenerator.getInstance("RSA");
        generator.initialize(1024);
        return generator.generateKeyPair();
      } catch (GeneralSecurityException e) {
        throw new IllegalStateException(e);
      }
    }

    static String sign(String type, byte[] claims) throws GeneralSecurityException {
      String signed =
          Secrets.base64Url(Json.write(Json.object("alg", "RS256", "kid", "1", "typ", type)))
              + "."
              + Secrets.base64Url(claims);
      Signature signature = Signature.getInstance("SHA256withRSA");
      signature.initSign(PAIR.getPrivate());
      signature.update(Inputs.bytes(signed));
      return signed + "." + Secrets.base64Url(signature.sign());
    }
  }

  private KeyTargets() {}

  static List<Target> all() {
    return List.of(
        new Target(
            "mikey",
            8192,
            Set.of(KeyException.class),
            () -> List.of(Kms.MESSAGE),
            KeyTargets::mikey),
        new Target(
            "kms",
            64 << 10,
            Set.of(KeyException.class),
            () ->
                List.of(
                    Inputs.prefixed(0, KmsResponse.init(Kms.CERTIFICATE, USER, NOW, "")),
                    Inputs.prefixed(1, KmsResponse.keyProv(Kms.KEYS, NOW, ""))),
            KeyTargets::kms),
        new Target(
            "credential",
            256 << 10,
            Set.of(MusterException.class, Refusal.class),
            KeyTargets::credentials,
            KeyTargets::credential));
  }

  /** The arithmetic is slow, so only one input in 64 goes on to it. */
  private static boolean isChosen(byte[] input) {
    return Arrays.hashCode(input) % 64 == 0;
  }

  private static void mikey(byte[] input) {
    Mikey message = Mikey.parse(input);
    message.receiver();
    message.sendersKms();
    if (isChosen(input)) {
      TrafficKey key = message.open(TrafficKey.Purpose.PCK, USER, Kms.CERTIFICATE, Kms.KEYS);
      require(
          key.id() == Kms.KEY.id() && Arrays.equals(key.secret(), Kms.KEY.secret()),
          "a changed message gave another key");
    }
  }

  private static void kms(byte[] input) {
    KmsResponse response = KmsResponse.parse(Inputs.rest(input));
    response.time();
    if (Inputs.choice(input, 2) == 0) {
      KmsCertificate kms = response.certificate();
      if (isChosen(input)) {
        Mikey.seal(Kms.KEY, Kms.KEYS, USER, kms, NOW, new byte[0]);
        Mikey.parse(Kms.MESSAGE).open(TrafficKey.Purpose.PCK, USER, kms, Kms.KEYS);
      }
      kms.startOf(kms.periodAt(NOW) + 1);
      comesBack(
          true,
          () -> KmsResponse.parse(KmsResponse.init(kms, "", NOW, "")).certificate().isSameAs(kms));
    } else {
      KeySet keys = response.keySet(Kms.CERTIFICATE, USER);
      if (keys.covers(NOW) && isChosen(input)) {
        Mikey.seal(Kms.KEY, keys, USER, Kms.CERTIFICATE, NOW, new byte[0]);
        Mikey.parse(Kms.MESSAGE).open(TrafficKey.Purpose.PCK, USER, Kms.CERTIFICATE, keys);
      }
    }
  }

  private static List<byte[]> credentials() {
    long now = NOW.getEpochSecond();
    DeviceCard card = Signer.VAULT.card(DEVICE);
    String sealed =
        Secrets.base64Url(card.seal(Vault.toJson(new Bundle(USER, "a", null, new byte[1], 0))));
    return List.of(
        Inputs.prefixed(0, Json.write(Json.object("iat", now, "exp", now + 9, "sealed", sealed))),
        Inputs.prefixed(
            1,
            Json.write(
                Json.object("iat", now, "exp", now + 9, "jti", "1", "system", "a", "aud", "b"))),
        Inputs.prefixed(2, Inputs.bytes(Signer.KEY_SET)),
        Inputs.prefixed(3, Inputs.bytes(card.toString())),
        Inputs.prefixed(3, Inputs.bytes(PasswordRecipe.fresh().toString())));
  }

  /** The claims of a bundle or a partner's token, a key set, or a line of text. */
  private static void credential(byte[] input) throws GeneralSecurityException {
    byte[] rest = Inputs.rest(input);
    String text = Inputs.text(rest);
    switch (Inputs.choice(input, 5)) {
      case 0 -> bundle(Signer.sign(DeviceCard.BUNDLE_TYPE, rest), Signer.KEY_SET);
      case 1 ->
          PartnerToken.parse(PartnerToken.Kind.ASSERTION, Signer.sign("JWT", rest))
              .checkUse("b", NOW);
      case 2 -> {
        PartnerKeys.parse(rest);
        try {
          bundle("a.b.c", text);
        } catch (MusterException notSigned) {
          return;
        }
        throw new AssertionError("a bundle without a signature was taken");
      }
      case 3 -> {
        DeviceCard.parse(text)
            .ifPresent(card -> comesBack(Optional.of(card), () -> DeviceCard.parse("" + card)));
        PasswordRecipe.parse(text)
            .map(PasswordRecipe::toString)
            .ifPresent(
                recipe -> comesBack(recipe, () -> "" + PasswordRecipe.parse(recipe).orElseThrow()));
      }
      default -> bundle(text, Signer.KEY_SET);
    }
  }

  private static void bundle(String text, String keySet) {
    Bundle.open(text, keySet, Signer.VAULT, DEVICE, NOW);
  }
}
