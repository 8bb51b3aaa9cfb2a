package dev.muster.app.radio;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.muster.app.terminal.Failure;
import dev.muster.client.AudioSource;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;

/**
 * A speaker that writes a WAV file. The file is whole after every frame, however the radio ends.
 */
final class WavRecorder implements Sound.Speaker {
  private static final int HEADER_BYTES = 44;
  private static final int MAX_DATA_BYTES = Integer.MAX_VALUE - (1 << 20);

  private final Path path;
  private final FileChannel file;
  private int dataBytes;

  WavRecorder(Path path) {
    this.path = path;
    try {
      file =
          FileChannel.open(
              path,
              StandardOpenOption.CREATE,
              StandardOpenOption.WRITE,
              StandardOpenOption.TRUNCATE_EXISTING);
    } catch (IOException e) {
      throw new Failure("cannot write " + path, e);
    }
    write(new short[0]);
  }

  @Override
  public void write(short[] frame) {
    if (dataBytes > MAX_DATA_BYTES) {
      throw new Failure(path + " is as long as a WAV file can be");
    }
    try {
      dataBytes += file.write(ByteBuffer.wrap(Sound.bytes(frame)), HEADER_BYTES + (long) dataBytes);
      file.write(header(), 0);
    } catch (IOException e) {
      throw new Failure("cannot write " + path, e);
    }
  }

  /** RIFF, with one chunk for the format (PCM, mono, 16 bits) and one for the samples. */
  private ByteBuffer header() {
    return ByteBuffer.allocate(HEADER_BYTES)
        .order(ByteOrder.LITTLE_ENDIAN)
        .put("RIFF".getBytes(US_ASCII))
        .putInt(HEADER_BYTES - 8 + dataBytes)
        .put("WAVEfmt ".getBytes(US_ASCII))
        .putInt(16)
        .putShort((short) 1)
        .putShort((short) 1)
        .putInt(AudioSource.SAMPLE_RATE)
        .putInt(2 * AudioSource.SAMPLE_RATE)
        .putShort((short) 2)
        .putShort((short) 16)
        .put("data".getBytes(US_ASCII))
        .putInt(dataBytes)
        .flip();
  }

  @Override
  public void close() {
    try {
      file.close();
    } catch (IOException e) {
      throw new Failure("cannot write " + path, e);
    }
  }
}
