package dev.muster.client.internal.audio;

import dev.muster.client.Call;
import dev.muster.protocol.media.Codec;
import java.nio.ByteBuffer;

/** Takes the RTP packets that calls receive, on their loop. */
public interface SpeechSink {
  /** It must not wait, nor keep the packet. */
  void add(Call call, Codec codec, ByteBuffer packet);
}
