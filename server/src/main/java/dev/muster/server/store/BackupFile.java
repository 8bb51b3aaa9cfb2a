package dev.muster.server.store;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import dev.muster.server.base.StartupException;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.security.DigestOutputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.sql.SQLException;
import java.util.zip.Deflater;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.InflaterInputStream;

/**
 * The envelope of a backup.
 *
 * <pre>
 * muster backup 1 LF   the number changes if the envelope or the encoding within it does
 * content              compressed by zlib (RFC 1950)
 * 32 bytes             the SHA-256 of all before them
 * </pre>
 */
final class BackupFile {
  private static final String KIND = "muster backup ";
  private static final String HEAD = KIND + "1\n";
  private static final int DIGEST_BYTES = 32;
  private static final int BUFFER_BYTES = 64 << 10;

  private BackupFile() {}

  interface Content<S, T> {
    T through(S stream) throws IOException, SQLException;
  }

  /** Whole or not at all, and for its owner alone. It replaces nothing but a backup. */
  static <T> T write(Path file, Content<DataOutputStream, T> content)
      throws IOException, SQLException {
    Path folder = file.toAbsolutePath().getParent();
    if (Files.exists(file, LinkOption.NOFOLLOW_LINKS) && !mayBeReplaced(file)) {
      throw new StartupException(file + " exists and is not a backup; name another file");
    }
    if (folder == null || !Files.isDirectory(folder)) {
      throw new StartupException("there is no folder " + folder);
    }
    Path partial = Files.createTempFile(folder, "." + requireNonNull(file.getFileName()), ".tmp");
    partial.toFile().deleteOnExit();
    Deflater deflater = new Deflater(Deflater.BEST_SPEED);
    try {
      T result;
      try (OutputStream out = Files.newOutputStream(partial)) {
        DigestOutputStream digested = new DigestOutputStream(out, sha256());
        digested.write(HEAD.getBytes(ISO_8859_1));
        DeflaterOutputStream packed = new DeflaterOutputStream(digested, deflater, BUFFER_BYTES);
        DataOutputStream data =
            new DataOutputStream(new BufferedOutputStream(packed, BUFFER_BYTES));
        result = content.through(data);
        data.flush();
        packed.finish();
        out.write(digested.getMessageDigest().digest());
      }
      DurableFiles.move(partial, file);
      return result;
    } finally {
      deflater.end();
      Files.deleteIfExists(partial);
    }
  }

  private static boolean mayBeReplaced(Path file) throws IOException {
    if (!Files.isRegularFile(file, LinkOption.NOFOLLOW_LINKS)) {
      return false;
    }
    try (InputStream in = Files.newInputStream(file)) {
      return KIND.startsWith(new String(in.readNBytes(KIND.length()), ISO_8859_1));
    }
  }

  /** Checks the whole file before any of it is believed. */
  static <T> T read(Path file, Content<DataInputStream, T> content)
      throws IOException, SQLException {
    if (!Files.isRegularFile(file)) {
      throw new StartupException(file + (Files.exists(file) ? " is not a file" : ": no such file"));
    }
    try (FileChannel channel = FileChannel.open(file)) {
      InputStream in = Channels.newInputStream(channel);
      checkHead(file, new String(in.readNBytes(HEAD.length() + 8), ISO_8859_1));
      channel.position(0);
      checkDigest(file, in, channel.size() - DIGEST_BYTES);
      channel.position(HEAD.length());
      try (DataInputStream data =
          new DataInputStream(
              new BufferedInputStream(
                  new InflaterInputStream(new BufferedInputStream(in, BUFFER_BYTES)),
                  BUFFER_BYTES))) {
        return content.through(data);
      }
    }
  }

  private static void checkHead(Path file, String head) {
    if (head.matches("(?s)" + KIND + "([2-9]|[1-9]\\d+)\n.*")) {
      throw new StartupException(file + " needs a newer Muster");
    }
    if (head.isEmpty() || !(head.startsWith(KIND) || KIND.startsWith(head))) {
      throw new StartupException(file + (head.isEmpty() ? " is empty" : " is not a Muster backup"));
    }
  }

  private static void checkDigest(Path file, InputStream in, long length) throws IOException {
    MessageDigest digest = sha256();
    for (long left = length; left > 0; left -= BUFFER_BYTES) {
      digest.update(in.readNBytes((int) Math.min(left, BUFFER_BYTES)));
    }
    if (!MessageDigest.isEqual(digest.digest(), in.readNBytes(DIGEST_BYTES))) {
      throw new StartupException(file + " is damaged or cut short: its checksum is wrong");
    }
  }

  private static MessageDigest sha256() {
    try {
      return MessageDigest.getInstance("SHA-256");
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every JDK has SHA-256", e);
    }
  }
}
