package dev.muster.client.internal.audio;

/** Takes the RTP packets that calls receive, on their loop. */
public interface SpeechSink {
  /** It must not wait, nor keep the packet. */
  void add(Call call, Codec codec, ByteBuffer packet);
}