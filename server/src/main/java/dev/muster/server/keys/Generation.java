package dev.muster.server.keys;

import dev.muster.protocol.keys.TrafficKey;
import java.nio.ByteBuffer;
import java.util.stream.Stream;

/** The keys that a group has between two changes: for media, and for multicast floor control. */
record Generation(TrafficKey media, TrafficKey floor) {
  private static final int KEY_BYTES = 4 + 16 + 16;

  static Generation random() {
    return new Generation(
        TrafficKey.random(TrafficKey.Purpose.GMK), TrafficKey.random(TrafficKey.Purpose.MKFC));
  }

  static Generation of(byte[] stored) {
    ByteBuffer in = ByteBuffer.wrap(stored);
    return new Generation(read(in), read(in));
  }

  private static TrafficKey read(ByteBuffer in) {
    TrafficKey key = new TrafficKey(in.getInt(), new byte[16], new byte[16]);
    in.get(key.secret()).get(key.rand());
    return key;
  }

  byte[] toBytes() {
    ByteBuffer out = ByteBuffer.allocate(2 * KEY_BYTES);
    Stream.of(media, floor).forEach(key -> out.putInt(key.id()).put(key.secret()).put(key.rand()));
    return out.array();
  }
}
