package dev.muster.protocol.crypto;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.muster.core.Secrets;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Base64;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.bouncycastle.crypto.AsymmetricCipherKeyPair;
import org.bouncycastle.crypto.InvalidCipherTextException;
import org.bouncycastle.crypto.hpke.HPKE;

/**
 * What a device tells an administrator so as to get a bundle: its client ID and its public key. The
 * bundle is sealed for it with HPKE (RFC 9180): X25519, HKDF-SHA256 and AES-256-GCM.
 */
public record DeviceCard(String clientId, String publicKey) {
  /** The {@code typ} of a bundle's JWS. */
  public static final String BUNDLE_TYPE = "muster-bundle+jwt";

  /** What the password's hash seals. */
  public static final String SIGN_IN_PURPOSE = "muster sign-in 1";

  private static final int KEY_BYTES = 32;
  private static final Pattern TEXT =
      Pattern.compile("(urn:[\\w:.-]{1,200})/([\\w-]{43})/([\\w-]{4})");

  public static DeviceCard of(String clientId, byte[] deviceSecret) {
    HPKE hpke = hpke();
    return new DeviceCard(
        clientId, Secrets.base64Url(hpke.serializePublicKey(keys(deviceSecret).getPublic())));
  }

  /** Empty unless it is what {@link #toString} wrote, whose last part catches a typing error. */
  public static Optional<DeviceCard> parse(String text) {
    Matcher parts = TEXT.matcher(text.strip());
    return Optional.of(parts)
        .filter(Matcher::matches)
        .map(found -> new DeviceCard(found.group(1), found.group(2)))
        .filter(card -> card.toString().equals(text.strip()));
  }

  /** Throws {@link IllegalArgumentException} if the key is unusable. */
  public byte[] seal(byte[] plain) {
    HPKE hpke = hpke();
    try {
      byte[][] sealed =
          hpke.seal(
              hpke.deserializePublicKey(Base64.getUrlDecoder().decode(publicKey)),
              info(),
              new byte[0],
              plain,
              null,
              null,
              null);
      return ByteBuffer.allocate(KEY_BYTES + sealed[0].length)
          .put(sealed[1])
          .put(sealed[0])
          .array();
    } catch (InvalidCipherTextException | IllegalStateException e) {
      throw new IllegalArgumentException("the device's key is unusable", e);
    }
  }

  /** Empty unless it was sealed for this card, which the secret belongs to. */
  public Optional<byte[]> open(byte[] sealed, byte[] deviceSecret) {
    try {
      return Optional.of(
          hpke()
              .open(
                  Arrays.copyOf(sealed, KEY_BYTES),
                  keys(deviceSecret),
                  info(),
                  new byte[0],
                  Arrays.copyOfRange(sealed, KEY_BYTES, sealed.length),
                  null,
                  null,
                  null));
    } catch (InvalidCipherTextException | IllegalArgumentException | IllegalStateException e) {
      return Optional.empty();
    }
  }

  private byte[] info() {
    return (BUNDLE_TYPE + " " + clientId).getBytes(UTF_8);
  }

  private static AsymmetricCipherKeyPair keys(byte[] deviceSecret) {
    return hpke().deriveKeyPair(SealingKey.derive(deviceSecret, "muster device key 1"));
  }

  private static HPKE hpke() {
    return new HPKE(
        HPKE.mode_base, HPKE.kem_X25519_SHA256, HPKE.kdf_HKDF_SHA256, HPKE.aead_AES_GCM256);
  }

  @Override
  public String toString() {
    String card = clientId + "/" + publicKey;
    return card + "/" + Secrets.digest(card).substring(0, 4);
  }
}
