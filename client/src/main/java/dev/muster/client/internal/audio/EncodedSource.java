package dev.muster.client.internal.audio;

/** Speech that is encoded already, and comes at its own pace. In any other codec it is read as samples. */
public interface EncodedSource extends AudioSource {
  boolean speaks(Codec codec);

  /** Waits for the payload of the next 20 ms. Null is the end. */
  byte @Nullable [] next(Codec codec);
}