package dev.muster.client.internal.audio;

import dev.muster.protocol.media.Codec;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Turns frames of 16 kHz samples into one stream's payloads, or back. Not thread-safe. */
public interface Vocoder {
  /** What Muster's clients speak, the best first. */
  List<Codec> CODECS = List.of(Codec.OPUS, Codec.PCMU, Codec.PCMA);

  static boolean supports(Codec codec) {
    return CODECS.stream().anyMatch(codec::matches);
  }

  static Vocoder of(Codec codec) {
    return codec.matches(Codec.OPUS) ? new Opus() : new G711(codec.matches(Codec.PCMA));
  }

  byte[] encode(short[] frame);

  /** Null stands for a lost packet. A packet may hold any length of speech. */
  short[] decode(byte @Nullable [] payload);

  /** How far the RTP timestamp moves in one frame. */
  int ticksPerFrame();
}
