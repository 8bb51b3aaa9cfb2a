package dev.muster.client.internal.audio;

import dev.muster.client.AudioSource;
import dev.muster.protocol.media.Codec;
import org.jspecify.annotations.Nullable;

/**
 * Speech that is encoded already, and comes at its own pace. In any other codec it is read as
 * samples.
 */
public interface EncodedSource extends AudioSource {
  boolean speaks(Codec codec);

  /** Waits for the payload of the next 20 ms. Null is the end. */
  byte @Nullable [] next(Codec codec);
}
