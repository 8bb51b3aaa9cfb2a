package dev.muster.app.radio;

import dev.muster.app.terminal.Failure;
import dev.muster.app.terminal.UserFiles;
import dev.muster.client.AudioSink;
import dev.muster.client.AudioSource;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.Optional;
import javax.sound.sampled.AudioFormat;
import javax.sound.sampled.AudioInputStream;
import javax.sound.sampled.AudioSystem;
import javax.sound.sampled.LineUnavailableException;
import javax.sound.sampled.SourceDataLine;
import javax.sound.sampled.TargetDataLine;
import javax.sound.sampled.UnsupportedAudioFileException;

/** Sound files and sound devices, in the client library's format. */
final class Sound {
  private static final AudioFormat FORMAT =
      new AudioFormat(AudioSource.SAMPLE_RATE, 16, 1, true, false);
  private static final int MAX_FILE_BYTES = 256 << 20;
  private static final int DEVICE_BUFFER_BYTES = 10 * 2 * AudioSource.FRAME_SAMPLES;

  private Sound() {}

  /** A speaker that must be closed. */
  interface Speaker extends AudioSink, AutoCloseable {
    @Override
    void close();
  }

  /** A microphone that must be closed. */
  interface Microphone extends AudioSource, AutoCloseable {
    @Override
    void close();
  }

  /** A WAV file of any rate, width and number of channels. */
  static short[] read(Path file) {
    try (AudioInputStream in =
        AudioSystem.getAudioInputStream(
            new ByteArrayInputStream(UserFiles.read(file, MAX_FILE_BYTES)))) {
      AudioFormat given = in.getFormat();
      // G.711 files convert only to PCM of their own rate.
      AudioFormat linear =
          new AudioFormat(given.getSampleRate(), 16, given.getChannels(), true, false);
      return samples(
          AudioSystem.getAudioInputStream(FORMAT, AudioSystem.getAudioInputStream(linear, in))
              .readAllBytes());
    } catch (UnsupportedAudioFileException | IllegalArgumentException | IOException e) {
      throw new Failure(file + " is not a WAV file of PCM or G.711");
    }
  }

  static Optional<Speaker> speaker() {
    try {
      SourceDataLine line = AudioSystem.getSourceDataLine(FORMAT);
      line.open(FORMAT, DEVICE_BUFFER_BYTES);
      line.start();
      return Optional.of(
          new Speaker() {
            @Override
            public void write(short[] frame) {
              line.write(bytes(frame), 0, 2 * frame.length);
            }

            @Override
            public void close() {
              line.close();
            }
          });
    } catch (LineUnavailableException | IllegalArgumentException | LinkageError none) {
      return Optional.empty();
    }
  }

  /** It starts to record when it is first read, which is when the floor is granted. */
  static Microphone microphone() {
    try {
      TargetDataLine line = AudioSystem.getTargetDataLine(FORMAT);
      line.open(FORMAT, DEVICE_BUFFER_BYTES);
      return new Microphone() {
        @Override
        public boolean read(short[] frame) {
          line.start();
          byte[] bytes = new byte[2 * frame.length];
          boolean whole = line.read(bytes, 0, bytes.length) == bytes.length;
          System.arraycopy(samples(bytes), 0, frame, 0, frame.length);
          return whole;
        }

        @Override
        public void close() {
          line.close();
        }
      };
    } catch (LineUnavailableException | IllegalArgumentException | LinkageError none) {
      throw new Failure("there is no microphone; name a WAV file");
    }
  }

  static byte[] bytes(short[] samples) {
    ByteBuffer bytes = ByteBuffer.allocate(2 * samples.length).order(ByteOrder.LITTLE_ENDIAN);
    bytes.asShortBuffer().put(samples);
    return bytes.array();
  }

  private static short[] samples(byte[] bytes) {
    short[] samples = new short[bytes.length / 2];
    ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).asShortBuffer().get(samples);
    return samples;
  }
}
