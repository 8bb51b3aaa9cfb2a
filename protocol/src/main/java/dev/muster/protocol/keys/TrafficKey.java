package dev.muster.protocol.keys;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.muster.core.Secrets;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;

/**
 * A key that MIKEY carries, and what is derived from it (TS 33.180 annexes F and G).
 *
 * @param id its first four bits are the purpose
 * @param rand the RAND of its messages, which is the same for all who get it
 */
public record TrafficKey(int id, byte[] secret, byte[] rand) {
  private static final int PURPOSE_SHIFT = 28;
  private static final int USER_SALT = 0x50;
  private static final int ENCRYPTION_LABEL = 0x2AD01C64;
  private static final int SALT_LABEL = 0x39A2C14B;

  /** The purpose tags of annex G. */
  public enum Purpose {
    /** Group master key. */
    GMK(0),
    /** Private call key. */
    PCK(1),
    /** Client-server key. */
    CSK(2),
    /** Multicast key for floor control. */
    MKFC(4),
    /** Ours: the key of one LMR parameter. */
    LMR(15);

    private final int tag;

    Purpose(int tag) {
      this.tag = tag;
    }
  }

  /** The master key and salt of AEAD_AES_128_GCM. */
  public record Master(byte[] key, byte[] salt) {}

  public static TrafficKey random(Purpose purpose) {
    return new TrafficKey(
        purpose.tag << PURPOSE_SHIFT | ByteBuffer.wrap(Secrets.randomBytes(4)).getInt() >>> 4,
        Secrets.randomBytes(Sakke.SECRET_BYTES),
        Secrets.randomBytes(16));
  }

  public boolean isFor(Purpose purpose) {
    return id >>> PURPOSE_SHIFT == purpose.tag;
  }

  /** The ID as one user has it: for a group's key the GUK-ID (F.1.3). Doing it twice undoes it. */
  public int idFor(String user) {
    if (!isFor(Purpose.GMK) && !isFor(Purpose.MKFC)) {
      return id;
    }
    byte[] salt = Derivation.hmac(secret, Derivation.input(USER_SALT, user.getBytes(UTF_8)));
    return id ^ (ByteBuffer.wrap(salt).getInt(salt.length - 4) & ((1 << PURPOSE_SHIFT) - 1));
  }

  /** RFC 3830 4.1.3, with PRF-HMAC-SHA-256 (RFC 6043 6.1). */
  public Master master(int cryptoSession, int bundle) {
    return new Master(
        derive(ENCRYPTION_LABEL, cryptoSession, bundle, 16),
        derive(SALT_LABEL, cryptoSession, bundle, 12));
  }

  private byte[] derive(int constant, int cryptoSession, int bundle, int length) {
    byte[] label =
        ByteBuffer.allocate(9 + rand.length)
            .putInt(constant)
            .put((byte) cryptoSession)
            .putInt(bundle)
            .put(rand)
            .array();
    return Arrays.copyOf(Derivation.hmac(secret, Derivation.hmac(secret, label), label), length);
  }

  /** The ID in hex. It is no secret. */
  public String name() {
    return HexFormat.of().toHexDigits(id);
  }

  @Override
  public String toString() {
    return "key " + name();
  }
}
