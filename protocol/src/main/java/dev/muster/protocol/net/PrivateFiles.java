package dev.muster.protocol.net;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.HashSet;
import java.util.Set;

/** Files that hold secrets. */
public final class PrivateFiles {
  private PrivateFiles() {}

  /** Creates the folder, if it is missing, for its owner alone. */
  public static void createFolder(Path folder) throws IOException {
    if (Files.isDirectory(folder)) {
      return;
    }
    Files.createDirectories(folder);
    if (folder.getFileSystem().supportedFileAttributeViews().contains("posix")) {
      Files.setPosixFilePermissions(folder, PosixFilePermissions.fromString("rwx------"));
    }
  }

  /** Replaces the file whole or not at all. Only its owner can read it. */
  public static void write(Path file, byte[] content) throws IOException {
    Path folder = requireNonNull(file.toAbsolutePath().getParent());
    createFolder(folder);
    Path temporary = Files.createTempFile(folder, ".muster", ".tmp");
    try {
      Files.write(temporary, content, StandardOpenOption.WRITE, StandardOpenOption.SYNC);
      Files.move(temporary, file, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(temporary);
    }
  }

  /** Takes from a regular file all rights but its owner's, and returns whether there were any. */
  public static boolean restrict(Path file) throws IOException {
    if (!Files.isRegularFile(file)
        || !file.getFileSystem().supportedFileAttributeViews().contains("posix")) {
      return false;
    }
    Set<PosixFilePermission> rights = new HashSet<>(Files.getPosixFilePermissions(file));
    boolean open = rights.retainAll(PosixFilePermissions.fromString("rwx------"));
    if (open) {
      Files.setPosixFilePermissions(file, rights);
    }
    return open;
  }
}
