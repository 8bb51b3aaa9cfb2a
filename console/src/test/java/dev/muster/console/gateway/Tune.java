package dev.muster.console.gateway;

import dev.muster.client.AudioSink;
import dev.muster.client.AudioSource;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.sound.sampled.AudioFileFormat;
import javax.sound.sampled.AudioFormat;
import javax.sound.sampled.AudioInputStream;
import javax.sound.sampled.AudioSystem;

/**
 * Notes that stand in for speech, and a loudspeaker that writes down those it hears. A browser
 * would filter one steady tone out.
 */
final class Tune implements AudioSink {
  static final List<Integer> NOTES = List.of(400, 700, 1100, 1600);
  static final List<Integer> OTHER = List.of(2400, 2000, 2800);

  private static final int NOTE_SAMPLES = AudioSource.SAMPLE_RATE * 3 / 20;

  private final List<Integer> heard = new CopyOnWriteArrayList<>();

  private static short[] samples(List<Integer> notes, int rounds) {
    short[] samples = new short[rounds * notes.size() * NOTE_SAMPLES];
    for (int i = 0; i < samples.length; i++) {
      samples[i] =
          (short)
              (8000
                  * Math.sin(
                      2
                          * Math.PI
                          * notes.get(i / NOTE_SAMPLES % notes.size())
                          * i
                          / AudioSource.SAMPLE_RATE));
    }
    return samples;
  }

  static AudioSource endless(List<Integer> notes) {
    return AudioSource.of(samples(notes, 80));
  }

  static Path wav(Path file) throws IOException {
    short[] samples = samples(NOTES, 4);
    ByteBuffer bytes = ByteBuffer.allocate(2 * samples.length).order(ByteOrder.LITTLE_ENDIAN);
    bytes.asShortBuffer().put(samples);
    AudioSystem.write(
        new AudioInputStream(
            new ByteArrayInputStream(bytes.array()),
            new AudioFormat(AudioSource.SAMPLE_RATE, 16, 1, true, false),
            samples.length),
        AudioFileFormat.Type.WAVE,
        file.toFile());
    return file;
  }

  /** A frame counts if nine tenths of its power are in one note. */
  @Override
  public void write(short[] frame) {
    double power =
        IntStream.range(0, frame.length).mapToDouble(i -> (double) frame[i] * frame[i]).sum();
    for (int hertz : Stream.concat(NOTES.stream(), OTHER.stream()).toList()) {
      double real = 0;
      double imaginary = 0;
      for (int i = 0; i < frame.length; i++) {
        real += frame[i] * Math.cos(2 * Math.PI * hertz * i / AudioSource.SAMPLE_RATE);
        imaginary += frame[i] * Math.sin(2 * Math.PI * hertz * i / AudioSource.SAMPLE_RATE);
      }
      if (power > 1e4 * frame.length
          && 2 * (real * real + imaginary * imaginary) / frame.length > 0.9 * power
          && (heard.isEmpty() || heard.get(heard.size() - 1) != hertz)) {
        heard.add(hertz);
      }
    }
  }

  /** Whether all of the notes came, one right after the other. */
  boolean played(List<Integer> notes) {
    return Collections.indexOfSubList(List.copyOf(heard), notes) >= 0;
  }

  boolean isSilent() {
    return heard.isEmpty();
  }
}
