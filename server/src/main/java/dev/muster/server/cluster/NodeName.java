package dev.muster.server.cluster;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.muster.core.Secrets;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Predicate;

/**
 * The name that a node keeps across restarts, so that it still counts after a crash. It is in the
 * data folder. Nodes that share a folder, or have copies of one, each get their own.
 */
final class NodeName implements AutoCloseable {
  private static final long RETRY_MS = 100;

  final String name;
  private final FileChannel file;

  private NodeName(String name, FileChannel file) {
    this.name = name;
    this.file = file;
  }

  /** {@code enter} is false while the ledger has a live node of that name. */
  static NodeName take(Path data, Predicate<String> enter) throws IOException {
    for (int slot = 1; ; slot++) {
      Path path = data.resolve(slot == 1 ? "node.name" : "node-" + slot + ".name");
      FileChannel file =
          FileChannel.open(
              path, StandardOpenOption.CREATE, StandardOpenOption.READ, StandardOpenOption.WRITE);
      if (!lock(file)) {
        file.close();
        continue;
      }
      ByteBuffer stored = ByteBuffer.allocate(64);
      file.read(stored, 0);
      String name = US_ASCII.decode(stored.flip()).toString().strip();
      while (!name.matches("[\\w.-]+") || !entersOnceGone(name, enter)) {
        name = "node-" + Secrets.randomTag().substring(0, 8);
        file.truncate(0).write(US_ASCII.encode(name + "\n"), 0);
        file.force(true);
      }
      return new NodeName(name, file);
    }
  }

  private static boolean lock(FileChannel file) throws IOException {
    try {
      return file.tryLock() != null;
    } catch (OverlappingFileLockException heldInThisProcess) {
      return false;
    }
  }

  /** After a crash the old entry falls silent. That of a copy does not. */
  private static boolean entersOnceGone(String name, Predicate<String> enter) {
    for (long waited = 0; waited < 2 * Lease.TAKEOVER_MS; waited += RETRY_MS) {
      if (enter.test(name)) {
        return true;
      }
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(RETRY_MS));
    }
    return false;
  }

  @Override
  public void close() throws IOException {
    file.close();
  }
}
