package dev.muster.protocol.srtp;

import dev.muster.protocol.keys.KeyException;
import dev.muster.protocol.keys.TrafficKey;
import dev.muster.protocol.media.Rtp;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.util.logging.Level;
import org.jitsi.srtp.SrtcpCryptoContext;
import org.jitsi.srtp.SrtpCryptoContext;
import org.jitsi.srtp.SrtpErrorStatus;
import org.jitsi.srtp.SrtpPolicy;
import org.jitsi.srtp.crypto.Aes;
import org.jitsi.utils.logging2.Logger;
import org.jitsi.utils.logging2.LoggerImpl;

/** Makes the SRTP library's contexts, and turns its verdicts into ours. */
public final class Contexts {
  static final int TAG_BYTES = 16;

  private static final SrtpPolicy POLICY =
      new SrtpPolicy(
          SrtpPolicy.AESGCM_ENCRYPTION, 16, SrtpPolicy.NULL_AUTHENTICATION, 0, TAG_BYTES, 12);

  /**
   * Held so that its level stays. The library would write to standard error, and we count instead.
   */
  private static final java.util.logging.Logger SILENCED =
      java.util.logging.Logger.getLogger("org.jitsi");

  static {
    SILENCED.setLevel(Level.OFF);

    // Otherwise it spends seconds on timing the ciphers that it can find.
    Aes.setFactoryClassName("SunJCE");
  }

  interface Step<T> {
    T run() throws GeneralSecurityException;
  }

  private Contexts() {}

  /** Loads the library, so that no loop has to. */
  public static void warmUp() {
    TrafficKey key = TrafficKey.random(TrafficKey.Purpose.PCK);
    Srtp.ofCallee(key)
        .unprotect(Srtp.ofCaller(key).protect(Rtp.packet(0, false, 0, 0, 0, new byte[1])));
    Srtcp.ofClient(key, 0).protect(ByteBuffer.allocate(8));
  }

  static SrtpCryptoContext rtp(boolean sends, int ssrc, int rollovers, TrafficKey.Master master) {
    return run(
        () ->
            new SrtpCryptoContext(
                sends, ssrc, rollovers, master.key(), master.salt(), POLICY, logger()));
  }

  /** The SSRC that counts is each packet's own. */
  static SrtcpCryptoContext rtcp(TrafficKey.Master master) {
    return run(() -> new SrtcpCryptoContext(0, master.key(), master.salt(), POLICY, logger()));
  }

  /** One each: a logger keeps an entry for every context that was ever given it. */
  private static Logger logger() {
    return new LoggerImpl("org.jitsi.srtp", Level.OFF);
  }

  static void check(Step<SrtpErrorStatus> step) {
    switch (run(step)) {
      case OK -> {}
      case REPLAY_FAIL, REPLAY_OLD ->
          throw new KeyException(KeyException.Fault.REPLAYED, "a packet came twice, or too late");
      case INVALID_PACKET -> throw malformed();
      case AUTH_FAIL, FAIL ->
          throw new KeyException(
              KeyException.Fault.FORGED, "packets are altered, or made with another key");
    }
  }

  private static <T> T run(Step<T> step) {
    try {
      return step.run();
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("every JDK has AES-GCM", e);
    } catch (IndexOutOfBoundsException
        | IllegalArgumentException
        | java.security.ProviderException lyingLength) {
      throw malformed();
    }
  }

  static KeyException malformed() {
    return new KeyException(
        KeyException.Fault.MALFORMED, "packets are not protected, or are cut off");
  }

  static KeyException wrongKey() {
    return new KeyException(
        KeyException.Fault.WRONG_KEY, "packets are under a key that this device lacks");
  }
}
