package dev.muster.app;

import dev.muster.client.AudioSink;
import dev.muster.client.AudioSource;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.ShortBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import javax.sound.sampled.AudioFileFormat;
import javax.sound.sampled.AudioFormat;
import javax.sound.sampled.AudioInputStream;
import javax.sound.sampled.AudioSystem;
import javax.sound.sampled.UnsupportedAudioFileException;

/** A speaker that keeps what it hears, and finds tones in it. */
final class Ear implements AudioSink {
  private final List<short[]> frames = new CopyOnWriteArrayList<>();

  static short[] tone(int hertz, double seconds) {
    short[] samples = new short[(int) (seconds * AudioSource.SAMPLE_RATE)];
    for (int i = 0; i < samples.length; i++) {
      samples[i] = (short) (8000 * Math.sin(2 * Math.PI * hertz * i / AudioSource.SAMPLE_RATE));
    }
    return samples;
  }

  /** What a radio recorded. */
  static Ear of(Path wav) throws IOException, UnsupportedAudioFileException {
    Ear ear = new Ear();
    try (AudioInputStream in = AudioSystem.getAudioInputStream(wav.toFile())) {
      ShortBuffer samples =
          ByteBuffer.wrap(in.readAllBytes()).order(ByteOrder.LITTLE_ENDIAN).asShortBuffer();
      for (short[] frame = new short[AudioSource.FRAME_SAMPLES]; samples.hasRemaining(); ) {
        samples.get(frame);
        ear.write(frame);
      }
    }
    return ear;
  }

  static void write(short[] samples, Path wav) throws IOException {
    ByteBuffer bytes = ByteBuffer.allocate(2 * samples.length).order(ByteOrder.LITTLE_ENDIAN);
    bytes.asShortBuffer().put(samples);
    AudioFormat format = new AudioFormat(AudioSource.SAMPLE_RATE, 16, 1, true, false);
    AudioSystem.write(
        new AudioInputStream(new ByteArrayInputStream(bytes.array()), format, samples.length),
        AudioFileFormat.Type.WAVE,
        wav.toFile());
  }

  static AudioSource endless(int hertz) {
    return AudioSource.of(tone(hertz, 25));
  }

  @Override
  public void write(short[] frame) {
    frames.add(frame.clone());
  }

  /** For how many milliseconds all of the tones were there, each at about its full level. */
  long heard(int... tones) {
    return 20
        * frames.stream()
            .filter(
                frame ->
                    IntStream.of(tones)
                        .allMatch(hertz -> Math.abs(level(frame, hertz) - 8000) < 3000))
            .count();
  }

  boolean heardOnlySilence() {
    return !frames.isEmpty()
        && frames.stream().allMatch(frame -> Arrays.equals(frame, new short[frame.length]));
  }

  private static double level(short[] frame, int hertz) {
    double real = 0;
    double imaginary = 0;
    for (int i = 0; i < frame.length; i++) {
      real += frame[i] * Math.cos(2 * Math.PI * hertz * i / AudioSource.SAMPLE_RATE);
      imaginary += frame[i] * Math.sin(2 * Math.PI * hertz * i / AudioSource.SAMPLE_RATE);
    }
    return 2 * Math.hypot(real, imaginary) / frame.length;
  }
}
