package dev.muster.protocol.keys;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.muster.core.Words;
import java.io.ByteArrayOutputStream;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.security.SecureRandom;
import java.time.Instant;
import java.util.Arrays;
import java.util.Base64;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * A MIKEY-SAKKE I_MESSAGE (RFC 6509, TS 33.180 annex E). Nothing that it says counts until {@link
 * #open} has returned.
 *
 * <pre>HDR, T, RAND, IDRi, IDRr, IDRkmsi, IDRkmsr, SAKKE, [EXT], SIGN</pre>
 */
public final class Mikey {
  public static final String MEDIA_TYPE = "application/mikey";

  private static final int SAKKE_MESSAGE = 26;
  private static final int PRF_HMAC_SHA_256 = 1;
  private static final int ECCSI_SIGNATURE = 2 << 12 | Eccsi.SIGNATURE_BYTES;
  private static final int MAX_BYTES = 8192;

  // Payloads.
  private static final int SIGN = 4;
  private static final int T = 5;
  private static final int SP = 10;
  private static final int RAND = 11;
  private static final int IDR = 14;
  private static final int EXT = 21;
  private static final int SAKKE = 26;

  // Roles of an IDR.
  private static final int INITIATOR = 1;
  private static final int RESPONDER = 2;
  private static final int INITIATORS_KMS = 6;
  private static final int RESPONDERS_KMS = 7;
  private static final int INITIATORS_UID = 8;
  private static final int RESPONDERS_UID = 9;

  private static final int VENDOR_EXTENSION = 0;

  private final byte[] bytes;
  private final int bundle;
  private final Map<Integer, byte[]> identities = new HashMap<>();
  private Instant time = Instant.EPOCH;
  private byte[] rand = new byte[0];
  private byte[] encapsulated = new byte[0];
  private byte[] note = new byte[0];

  /**
   * Encrypts the key for the receiver, and signs. It takes tens of milliseconds. The note is signed
   * and not encrypted.
   */
  public static byte[] seal(
      TrafficKey key,
      KeySet sender,
      String receiver,
      KmsCertificate receiversKms,
      Instant time,
      byte[] note) {
    if (!sender.covers(time)) {
      throw new KeyException(
          KeyException.Fault.EXPIRED, "the signing key is of another key period");
    }
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    // No crypto session is listed, so the map is the empty one of RFC 4563.
    out.writeBytes(
        ByteBuffer.allocate(20)
            .put(new byte[] {1, SAKKE_MESSAGE, T, PRF_HMAC_SHA_256})
            .putInt(key.idFor(receiver))
            .put(new byte[] {0, 1, RAND, 0})
            .putLong(ntp(time))
            .array());
    out.write(IDR);
    out.write(key.rand().length);
    out.writeBytes(key.rand());
    write(out, sender.identity().getBytes(UTF_8), IDR, INITIATOR, 1);
    write(out, receiver.getBytes(UTF_8), IDR, RESPONDER, 1);
    write(out, sender.kms().uri().getBytes(UTF_8), IDR, INITIATORS_KMS, 1);
    write(out, receiversKms.uri().getBytes(UTF_8), SAKKE, RESPONDERS_KMS, 1);
    // Parameter set 1, and the UID of TS 33.180 as the ID scheme.
    write(
        out,
        Sakke.encapsulate(
            key.secret(),
            receiversKms.uid(receiver, receiversKms.periodAt(time)),
            receiversKms.encryptionKey()),
        note.length == 0 ? SIGN : EXT,
        1,
        2);
    if (note.length > 0) {
      write(out, note, SIGN, VENDOR_EXTENSION);
    }
    out.write(ECCSI_SIGNATURE >> 8);
    out.write(ECCSI_SIGNATURE & 0xFF);
    out.writeBytes(
        Eccsi.sign(
            out.toByteArray(),
            sender.uid(),
            new Eccsi.Pair(sender.signingKey(), sender.token()),
            sender.kms().authenticationKey(),
            new SecureRandom()));
    return out.toByteArray();
  }

  private static void write(ByteArrayOutputStream out, byte[] data, int... header) {
    IntStream.of(header).forEach(out::write);
    out.write(data.length >> 8);
    out.write(data.length);
    out.writeBytes(data);
  }

  public static Mikey parse(byte[] bytes) {
    try {
      return new Mikey(bytes);
    } catch (BufferUnderflowException e) {
      throw malformed("it is cut off");
    }
  }

  /** As SDP and profiles hold it. */
  public static Mikey parse(String base64) {
    try {
      return parse(Base64.getDecoder().decode(base64));
    } catch (IllegalArgumentException e) {
      throw malformed("it is not base64");
    }
  }

  private Mikey(byte[] bytes) {
    this.bytes = bytes;
    ByteBuffer in = ByteBuffer.wrap(bytes);
    if (bytes.length > MAX_BYTES || octet(in) != 1 || octet(in) != SAKKE_MESSAGE) {
      throw malformed("it is no SAKKE message of version 1");
    }
    int next = octet(in);
    if ((octet(in) & 0x7F) != PRF_HMAC_SHA_256) {
      throw malformed("its PRF is not HMAC-SHA-256");
    }
    bundle = in.getInt();
    skipSessions(in, octet(in), octet(in));
    while (next != SIGN) {
      int payload = next;
      next = octet(in);
      read(payload, in);
    }
    if (in.getShort() != ECCSI_SIGNATURE || in.remaining() != Eccsi.SIGNATURE_BYTES) {
      throw malformed("it does not end with an ECCSI signature");
    }
    if (rand.length == 0 || encapsulated.length == 0 || time.equals(Instant.EPOCH)) {
      throw malformed("it lacks T, RAND or SAKKE");
    }
  }

  /** RFC 3830 6.1.1 and RFC 6043 6.1.1. */
  private static void skipSessions(ByteBuffer in, int count, int mapType) {
    for (int i = 0; i < count && mapType != 1; i++) {
      if (mapType == 0) {
        take(in, 9);
      } else {
        take(in, 2);
        take(in, octet(in) & 0x7F);
        sized(in);
        take(in, octet(in));
      }
    }
  }

  private void read(int payload, ByteBuffer in) {
    switch (payload) {
      case T -> {
        if (octet(in) != 0) {
          throw malformed("its time is not NTP-UTC");
        }
        time = instant(in.getLong());
      }
      case RAND -> rand = take(in, octet(in));
      case IDR -> {
        int role = octet(in);
        octet(in);
        identities.put(role, sized(in));
      }
      case SP -> {
        in.getShort();
        sized(in);
      }
      case SAKKE -> {
        if (octet(in) != 1 || octet(in) != 2) {
          throw malformed("it needs parameter set 1 and ID scheme 2");
        }
        encapsulated = sized(in);
      }
      case EXT -> {
        int type = octet(in);
        byte[] data = sized(in);
        note = type == VENDOR_EXTENSION ? data : note;
      }
      default -> throw malformed("payload " + payload + " is unknown");
    }
  }

  private static int octet(ByteBuffer in) {
    return Byte.toUnsignedInt(in.get());
  }

  private static byte[] sized(ByteBuffer in) {
    return take(in, Short.toUnsignedInt(in.getShort()));
  }

  private static byte[] take(ByteBuffer in, int length) {
    byte[] data = new byte[length];
    in.get(data);
    return data;
  }

  public Instant time() {
    return time;
  }

  public byte[] note() {
    return note.clone();
  }

  public String sendersKms() {
    return text(INITIATORS_KMS);
  }

  public String receiversKms() {
    return text(RESPONDERS_KMS);
  }

  /** Empty where the message hides it behind a UID. */
  public String receiver() {
    return text(RESPONDER);
  }

  private String text(int role) {
    return new String(identities.getOrDefault(role, new byte[0]), UTF_8);
  }

  /** What its signature covers. The signature itself has more than one valid form. */
  byte[] signed() {
    return Arrays.copyOf(bytes, bytes.length - Eccsi.SIGNATURE_BYTES);
  }

  /** Checks that it is from that sender, and decrypts its key. It takes tens of milliseconds. */
  public TrafficKey open(
      TrafficKey.Purpose purpose, String sender, KmsCertificate sendersKms, KeySet receiver) {
    byte[] sendersUid = sendersKms.uid(sender, sendersKms.periodAt(time));
    if (!sendersKms().equals(sendersKms.uri())) {
      throw new KeyException(
          KeyException.Fault.WRONG_KEY,
          "the key message is signed under the KMS %s, not %s"
              .formatted(Words.quote(sendersKms()), Words.quote(sendersKms.uri())));
    }
    if (!(text(INITIATOR).equals(sender)
            || Arrays.equals(identities.get(INITIATORS_UID), sendersUid))
        || !Eccsi.verifies(
            signed(),
            Arrays.copyOfRange(bytes, bytes.length - Eccsi.SIGNATURE_BYTES, bytes.length),
            sendersUid,
            sendersKms.authenticationKey())) {
      throw new KeyException(
          KeyException.Fault.FORGED, "the key message is not signed by " + sender);
    }
    if (!receiver.covers(time)) {
      throw new KeyException(
          KeyException.Fault.EXPIRED, "the key message is of another key period");
    }
    if (!receiversKms().equals(receiver.kms().uri())
        || !(receiver().equals(receiver.identity())
            || Arrays.equals(identities.get(RESPONDERS_UID), receiver.uid()))) {
      throw new KeyException(
          KeyException.Fault.WRONG_KEY,
          "the key message is for another user, or another KMS than "
              + Words.quote(receiver.kms().uri()));
    }
    TrafficKey asSent =
        new TrafficKey(
            bundle,
            Sakke.extract(
                encapsulated,
                receiver.uid(),
                receiver.kms().encryptionKey(),
                receiver.decryptionKey()),
            rand);
    if (!asSent.isFor(purpose)) {
      throw new KeyException(KeyException.Fault.WRONG_KEY, "the key message holds no " + purpose);
    }
    return new TrafficKey(asSent.idFor(receiver.identity()), asSent.secret(), rand);
  }

  static long ntp(Instant time) {
    return (time.getEpochSecond() + KmsCertificate.NTP_SECONDS) << 32;
  }

  /** From 1968 to 2104 (RFC 4330 3). */
  static Instant instant(long ntp) {
    return Instant.ofEpochSecond(
        (ntp >>> 32) + (ntp < 0 ? 0 : 1L << 32) - KmsCertificate.NTP_SECONDS);
  }

  private static KeyException malformed(String cause) {
    return new KeyException(
        KeyException.Fault.MALFORMED, "the key message is unreadable: " + cause);
  }
}
