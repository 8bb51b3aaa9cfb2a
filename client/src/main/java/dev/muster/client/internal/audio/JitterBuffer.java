package dev.muster.client.internal.audio;

import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** One talker's packets, put back in order and played 60 ms late. A gap is concealed. */
final class JitterBuffer {
  private static final int DELAY_FRAMES = 3;

  /** Past this the oldest are dropped, so a stall cannot leave a lasting delay. */
  private static final int MAX_PACKETS = 25;

  /** A jump this far is a new stream rather than loss or reordering. */
  private static final int MAX_JUMP = 100;

  private static final int MAX_CONCEALED = 5;

  private final Vocoder vocoder;
  private final NavigableMap<Long, byte[]> packets = new TreeMap<>();
  private long newest;
  private long next = Long.MIN_VALUE;
  private int waitedFrames;
  private int idleFrames;
  private short[] decoded = new short[0];
  private int played;

  JitterBuffer(Vocoder vocoder, short firstSequence) {
    this.vocoder = vocoder;
    this.newest = firstSequence;
  }

  synchronized void add(short sequence, byte[] payload) {
    long extended = newest + (short) (sequence - newest);
    if (Math.abs(extended - newest) > MAX_JUMP) {
      packets.clear();
      next = Long.MIN_VALUE;
      newest = extended;
    }
    newest = Math.max(newest, extended);
    if (extended >= next) {
      packets.put(extended, payload);
    }
    if (packets.size() > MAX_PACKETS) {
      next = packets.pollFirstEntry().getKey() + 1;
    }
  }

  /** Adds one frame to the mix. Only the playout thread calls it. */
  void mixInto(int[] mix) {
    for (int i = 0; i < mix.length; i++) {
      while (played == decoded.length) {
        Packet packet = take();
        if (packet == null) {
          return;
        }
        decoded = vocoder.decode(packet.payload());
        played = 0;
      }
      mix[i] += decoded[played++];
    }
  }

  /** The payload is null for one that is lost. */
  private record Packet(byte @Nullable [] payload) {}

  private synchronized @Nullable Packet take() {
    if (packets.isEmpty()) {
      waitedFrames = 0;
      idleFrames++;
      return null;
    }
    idleFrames = 0;
    if (waitedFrames < DELAY_FRAMES) {
      if (++waitedFrames < DELAY_FRAMES) {
        return null;
      }
      next = packets.firstKey();
    }
    if (next < packets.firstKey() - MAX_CONCEALED) {
      next = packets.firstKey();
    }
    return new Packet(packets.remove(next++));
  }

  synchronized int idleFrames() {
    return idleFrames;
  }
}
