package dev.muster.server.transfer;

import dev.muster.core.Words;
import dev.muster.server.base.Refusal;
import dev.muster.server.sheets.Zip;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.zip.CRC32;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;

/** Reads the XML files of a ZIP archive. */
final class Archive {
  private Archive() {}

  /** One file, under its path in the archive. */
  record File(String path, byte[] content) {}

  static boolean isZip(byte[] file) {
    return file.length > 3 && file[0] == 'P' && file[1] == 'K' && file[2] < 8 && file[3] < 9;
  }

  /**
   * Leaves out folders, and the files that operating systems hide in archives.
   *
   * @param maxBytes of all files together, unpacked
   */
  static List<File> read(byte[] archive, int maxFiles, int maxBytesEach, long maxBytes) {
    List<File> files = new ArrayList<>();
    long total = 0;
    try (ZipFile zip = Zip.open(archive)) {
      for (ZipArchiveEntry entry : Collections.list(zip.getEntries())) {
        String path = entry.getName().replace('\\', '/');
        if (path.endsWith("/")
            || path.matches("(?is)(.*/)?(__MACOSX/.*|\\.[^/]*|Thumbs\\.db|desktop\\.ini)")) {
          continue;
        }
        try (InputStream in = Zip.content(zip, entry)) {
          byte[] content = in.readNBytes(maxBytesEach + 1);
          total += content.length;
          if (content.length > maxBytesEach || total > maxBytes || files.size() == maxFiles) {
            throw new Refusal(
                413,
                "the archive exceeds a limit at "
                    + Words.quote(path)
                    + ": "
                    + maxFiles
                    + " files, "
                    + maxBytesEach
                    + " bytes each, or "
                    + maxBytes
                    + " in all for this heap");
          }
          CRC32 checksum = new CRC32();
          checksum.update(content);
          if (checksum.getValue() != entry.getCrc()) {
            throw Refusal.badRequest("the archive is damaged at " + Words.quote(path));
          }
          files.add(new File(path, content));
        }
      }
    } catch (IOException e) {
      throw Refusal.badRequest("the archive is damaged or cut off");
    }
    return files;
  }
}
