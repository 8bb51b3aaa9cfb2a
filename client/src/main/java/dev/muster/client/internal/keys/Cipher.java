package dev.muster.client.internal.keys;

import dev.muster.core.Condition;
import dev.muster.protocol.srtp.Srtcp;
import dev.muster.protocol.srtp.Srtp;
import java.nio.ByteBuffer;
import java.util.function.UnaryOperator;

/**
 * Protects one stream of a call. It throws {@link KeyException} rather than let a packet through.
 */
interface Cipher {
  Cipher CLEAR = of(packet -> packet, packet -> packet);

  ByteBuffer protect(ByteBuffer packet);

  /** On the loop. */
  ByteBuffer unprotect(ByteBuffer packet, Condition condition);

  static Cipher of(UnaryOperator<ByteBuffer> out, UnaryOperator<ByteBuffer> in) {
    return new Cipher() {
      @Override
      public ByteBuffer protect(ByteBuffer packet) {
        return out.apply(packet);
      }

      @Override
      public ByteBuffer unprotect(ByteBuffer packet, Condition condition) {
        return in.apply(packet);
      }
    };
  }

  static Cipher of(Srtp stream) {
    return of(stream::protect, stream::unprotect);
  }

  static Cipher of(Srtcp stream) {
    return of(stream::protect, stream::unprotect);
  }
}
