package dev.muster.server.store;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;

/** Puts a file in place so that a power cut leaves either it or the one before. */
final class DurableFiles {
  private DurableFiles() {}

  static void move(Path whole, Path place) throws IOException {
    try (FileChannel file = FileChannel.open(whole, StandardOpenOption.WRITE)) {
      file.force(true);
    }
    Files.move(whole, place, StandardCopyOption.ATOMIC_MOVE);
    // Windows cannot open a folder.
    if (place.getFileSystem().supportedFileAttributeViews().contains("posix")) {
      try (FileChannel folder =
          FileChannel.open(requireNonNull(place.toAbsolutePath().getParent()))) {
        folder.force(true);
      }
    }
  }
}
