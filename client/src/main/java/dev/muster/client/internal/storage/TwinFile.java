package dev.muster.client.internal.storage;

import dev.muster.client.MusterException;
import dev.muster.core.Problems;
import dev.muster.protocol.net.PrivateFiles;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * A file that is kept twice, so that damage to one copy loses nothing. Each is replaced whole or
 * not at all.
 */
record TwinFile(Path path) {
  private static final List<String> SUFFIXES = List.of(".1", ".2");
  private static final int MAX_BYTES = 256 << 20;

  /** The files in a folder, whichever copy is left. */
  static List<TwinFile> in(Path folder) {
    try (Stream<Path> files = Files.list(folder)) {
      return files
          .map(Path::toString)
          .filter(name -> name.endsWith(SUFFIXES.get(0)) || name.endsWith(SUFFIXES.get(1)))
          .map(name -> new TwinFile(Path.of(name.substring(0, name.length() - 2))))
          .distinct()
          .toList();
    } catch (IOException none) {
      return List.of();
    }
  }

  private Stream<Path> copies() {
    return SUFFIXES.stream().map(suffix -> Path.of(path + suffix));
  }

  boolean exists() {
    return copies().anyMatch(Files::exists);
  }

  /** The first copy that is whole. The first is written first, and so is never the older. */
  <T> Optional<T> read(Function<byte[], Optional<T>> open) {
    return copies().flatMap(copy -> bytes(copy).flatMap(open).stream()).findFirst();
  }

  private static Optional<byte[]> bytes(Path copy) {
    try (InputStream in = Files.newInputStream(copy)) {
      return Optional.of(in.readNBytes(MAX_BYTES));
    } catch (IOException unreadable) {
      return Optional.empty();
    }
  }

  /** Writes only if a copy differs. */
  void mend(byte[] content) {
    if (!copies()
        .allMatch(copy -> bytes(copy).filter(held -> Arrays.equals(held, content)).isPresent())) {
      write(content);
    }
  }

  void write(byte[] content) {
    try {
      for (Path copy : copies().toList()) {
        PrivateFiles.write(copy, content);
      }
    } catch (IOException e) {
      throw new MusterException(
          MusterException.Reason.UNAVAILABLE, "cannot write " + path + ": " + Problems.describe(e));
    }
  }
}
