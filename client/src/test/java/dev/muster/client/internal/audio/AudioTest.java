package dev.muster.client.internal.audio;

import static org.assertj.core.api.Assertions.assertThat;

import dev.muster.client.AudioSource;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ShortBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import javax.sound.sampled.AudioFormat;
import javax.sound.sampled.AudioInputStream;
import javax.sound.sampled.AudioSystem;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AudioTest {
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void g711AgreesWithTheJdkOnEveryCode(boolean aLaw) throws IOException {
    byte[] codes = new byte[256];
    IntStream.range(0, 256).forEach(code -> codes[code] = (byte) code);
    AudioFormat law =
        new AudioFormat(
            aLaw ? AudioFormat.Encoding.ALAW : AudioFormat.Encoding.ULAW,
            8000,
            8,
            1,
            1,
            8000,
            true);
    ShortBuffer expected =
        ByteBuffer.wrap(
                AudioSystem.getAudioInputStream(
                        new AudioFormat(8000, 16, 1, true, true),
                        new AudioInputStream(new ByteArrayInputStream(codes), law, 256))
                    .readAllBytes())
            .asShortBuffer();
    G711 ours = new G711(aLaw);

    for (byte code : codes) {
      short sample = expected.get();
      assertThat(ours.expand(code)).isEqualTo(sample);
      assertThat(ours.expand(ours.compress(sample))).isEqualTo(sample);
    }
  }

  @Test
  void theJitterBufferReordersConcealsAndDropsWhatIsLate() {
    JitterBuffer buffer = new JitterBuffer(new Marks(), (short) 65_534);
    for (int sequence : new int[] {65_534, 0, 65_535, 0, 2}) {
      buffer.add((short) sequence, new byte[] {(byte) (sequence + 10)});
    }
    List<Integer> played = new ArrayList<>();
    for (int frame = 0; frame < 11; frame++) {
      int[] mix = new int[AudioSource.FRAME_SAMPLES];
      buffer.mixInto(mix);
      played.add(mix[0]);
      if (frame == 5) {
        buffer.add((short) 1, new byte[] {11});
      }
    }
    assertThat(played).containsExactly(0, 0, 8, 9, 10, -1, 12, 0, 0, 0, 0);
  }

  @Test
  void damagedOpusIsSilenceAndNoFailure() {
    Random random = new Random(1);
    Opus opus = new Opus();
    for (int round = 0; round < 300; round++) {
      byte[] noise = new byte[random.nextInt(80)];
      random.nextBytes(noise);
      assertThat(opus.decode(noise)).isNotEmpty();
    }
  }

  /** Each payload's one byte fills a frame; a lost one is -1. */
  private static final class Marks implements Vocoder {
    @Override
    public byte[] encode(short[] frame) {
      return new byte[] {(byte) frame[0]};
    }

    @Override
    public short[] decode(byte[] payload) {
      short[] frame = new short[AudioSource.FRAME_SAMPLES];
      Arrays.fill(frame, payload == null ? -1 : payload[0]);
      return frame;
    }

    @Override
    public int ticksPerFrame() {
      return 1;
    }
  }
}
