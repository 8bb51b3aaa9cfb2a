package dev.muster.client.internal.keys;

import dev.muster.client.MusterException;
import dev.muster.core.Condition;
import dev.muster.core.Protection;
import dev.muster.protocol.keys.KeyException;
import dev.muster.protocol.media.Rtp;
import dev.muster.protocol.media.Sdp;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.function.Supplier;

/** What one call is protected with. */
public final class CallKeys {
  public static final CallKeys CLEAR =
      new CallKeys(Protection.NONE, Cipher.CLEAR, ssrc -> Cipher.CLEAR, List.of(), new Drops());

  /** The cause of each failure for want of a key begins so. */
  public static final String MISSING = "no key for the call: ";

  /** So many bad packets in a row are a silence, and not an accident. */
  private static final int SILENT_PACKETS = 5;

  private final Protection protection;
  private final Cipher speech;
  private final IntFunction<Cipher> floor;
  private final List<String> messages;
  private final Drops drops;

  /** The ciphers count only where the protection says so. */
  CallKeys(
      Protection protection,
      Cipher speech,
      IntFunction<Cipher> floor,
      List<String> messages,
      Drops drops) {
    this.protection = protection;
    this.speech = protection.media() ? speech : Cipher.CLEAR;
    this.floor = protection.floor() ? floor : ssrc -> Cipher.CLEAR;
    this.messages = messages;
    this.drops = drops;
  }

  static MusterException missing(String cause) {
    return new MusterException(MusterException.Reason.REFUSED, MISSING + cause);
  }

  public Protection protection() {
    return protection;
  }

  /** The description, saying how the call is protected. */
  public Sdp describe(Sdp sdp) {
    return sdp.with(protection, messages);
  }

  /**
   * Begins the call's streams.
   *
   * @param floorSsrc the one that this client gave for floor messages to it
   * @param onSilence hears why speech is dropped, and the empty text once it is not
   */
  public Streams open(int floorSsrc, Supplier<Condition> condition, Consumer<String> onSilence) {
    return new Streams(floor.apply(floorSsrc), condition, onSilence);
  }

  /** Every packet of the call goes through it. */
  public final class Streams {
    private final Cipher control;
    private final Supplier<Condition> condition;
    private final Consumer<String> onSilence;
    private int droppedInARow;

    private Streams(Cipher control, Supplier<Condition> condition, Consumer<String> onSilence) {
      this.control = control;
      this.condition = condition;
      this.onSilence = onSilence;
    }

    /** On the talking thread. A failure ends the talk burst, and says why. */
    public ByteBuffer speechOut(ByteBuffer packet) {
      try {
        return speech.protect(packet);
      } catch (KeyException e) {
        throw missing(e.reason());
      }
    }

    public Optional<ByteBuffer> speechIn(ByteBuffer packet) {
      try {
        ByteBuffer plain = speech.unprotect(packet, condition.get());
        if (droppedInARow >= SILENT_PACKETS) {
          onSilence.accept("");
        }
        droppedInARow = 0;
        return Optional.of(plain).filter(Rtp::isValid);
      } catch (KeyException e) {
        drops.count(e);
        if (++droppedInARow == SILENT_PACKETS) {
          onSilence.accept(e.reason());
        }
        return Optional.empty();
      }
    }

    /** Empty if the key is gone. */
    public Optional<ByteBuffer> floorOut(ByteBuffer datagram) {
      try {
        return Optional.of(control.protect(datagram));
      } catch (KeyException e) {
        return Optional.empty();
      }
    }

    public Optional<ByteBuffer> floorIn(ByteBuffer datagram) {
      try {
        return Optional.of(control.unprotect(datagram, condition.get()));
      } catch (KeyException e) {
        drops.count(e);
        return Optional.empty();
      }
    }
  }
}
