package dev.muster.client;

/** A speaker. Every 20 ms it gets the mix of all calls, in the format of {@link AudioSource}. */
public interface AudioSink {
  /** The array is reused, and is all zeros while nobody talks. */
  void write(short[] frame);
}
