package dev.muster.protocol.keys;

import java.nio.ByteBuffer;
import java.security.SecureRandom;

/** Hands Bouncy Castle a secret that it would otherwise draw itself. After that it is random. */
final class Preset extends SecureRandom {
  private final transient ByteBuffer first;

  Preset(byte[] first) {
    this.first = ByteBuffer.wrap(first);
  }

  @Override
  public void nextBytes(byte[] bytes) {
    if (first.hasRemaining()) {
      first.get(bytes);
    } else {
      super.nextBytes(bytes);
    }
  }
}
