package dev.muster.bench.fuzz;

import java.io.ByteArrayOutputStream;
import java.util.List;
import java.util.Random;

/** Blind changes to seeds, repeatable from one number. */
final class Mutations {
  private static final byte[] TELLING = Inputs.bytes("\0\177 \t\r\n\"'\\%&<>[](){};:,=@/*-.09a");

  private final List<byte[]> seeds;
  private final Random random;

  Mutations(List<byte[]> seeds, long seed) {
    this.seeds = seeds;
    this.random = new Random(seed);
  }

  /** A seed with up to three small changes. */
  byte[] changed() {
    byte[] input = seed();
    for (int changes = 1 + random.nextInt(3); changes > 0; changes--) {
      int at = random.nextInt(input.length + 1);
      input =
          switch (random.nextInt(6)) {
            case 0 -> spliced(input, at, 1, new byte[] {(byte) random.nextInt(256)}, 1);
            case 1 -> spliced(input, at, random.nextInt(2), telling(), 1);
            case 2 -> spliced(input, at, 1 + random.nextInt(16), new byte[0], 1);
            case 3 -> spliced(input, at, input.length, new byte[0], 1);
            case 4 -> spliced(input, at, 0, piece(input, at, 16), 1 + random.nextInt(40));
            default -> {
              byte[] other = seed();
              yield spliced(input, at, 0, piece(other, random.nextInt(other.length), 64), 1);
            }
          };
    }
    return input;
  }

  /**
   * A seed with one piece repeated until it has nearly that size. This shows the quadratic time and
   * deep recursion that a fuzzer's short inputs do not.
   */
  byte[] stretched(int size) {
    byte[] input = random.nextBoolean() ? seed() : changed();
    int at = random.nextInt(input.length + 1);
    byte[] piece = random.nextInt(3) == 0 ? telling() : piece(input, at, 1 << random.nextInt(8));
    // What follows the run decides whether a pattern must go back over it.
    byte[] end = spliced(input, at, 0, new byte[] {(byte) random.nextInt(256)}, random.nextInt(2));
    return spliced(end, at, 0, piece, (size - end.length) / Math.max(1, piece.length));
  }

  private byte[] seed() {
    return seeds.get(random.nextInt(seeds.size()));
  }

  private byte[] telling() {
    return new byte[] {TELLING[random.nextInt(TELLING.length)]};
  }

  private byte[] piece(byte[] input, int at, int most) {
    byte[] piece = new byte[Math.min(1 + random.nextInt(most), input.length - at)];
    System.arraycopy(input, at, piece, 0, piece.length);
    return piece;
  }

  private static byte[] spliced(byte[] input, int at, int removed, byte[] added, int times) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    out.write(input, 0, at);
    for (int i = 0; i < times; i++) {
      out.writeBytes(added);
    }
    int next = Math.min(input.length, at + removed);
    out.write(input, next, input.length - next);
    return out.toByteArray();
  }
}
