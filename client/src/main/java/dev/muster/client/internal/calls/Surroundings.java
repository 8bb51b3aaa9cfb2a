package dev.muster.client.internal.calls;

import dev.muster.client.AudioSource;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** The microphone during ambient listening. It opens on the talking thread, since that may wait. */
final class Surroundings implements AudioSource {
  private final Supplier<AudioSource> microphone;
  private @Nullable AudioSource opened;
  private boolean closed;

  Surroundings(Supplier<AudioSource> microphone) {
    this.microphone = microphone;
  }

  @Override
  public boolean read(short[] frame) {
    return source().map(source -> source.read(frame)).orElse(false);
  }

  private synchronized Optional<AudioSource> source() {
    if (opened == null && !closed) {
      opened = microphone.get();
    }
    return Optional.ofNullable(opened);
  }

  synchronized void close() {
    closed = true;
    try {
      if (opened instanceof AutoCloseable device) {
        device.close();
      }
    } catch (Exception e) {
      LoggerFactory.getLogger(Surroundings.class).warn("The microphone did not close", e);
    }
    opened = null;
  }
}
