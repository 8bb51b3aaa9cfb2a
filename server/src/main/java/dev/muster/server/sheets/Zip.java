package dev.muster.server.sheets;

import dev.muster.core.Words;
import dev.muster.server.base.Refusal;
import java.io.IOException;
import java.io.InputStream;
import java.util.Set;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.apache.commons.compress.archivers.zip.ZipMethod;

/** Opens the ZIP files of an import, whether workbooks or archives. */
public final class Zip {
  /** The library also claims Zstandard and XZ, whose code it does not bring. */
  private static final Set<Integer> METHODS =
      Set.of(
          ZipMethod.STORED.getCode(),
          ZipMethod.DEFLATED.getCode(),
          ZipMethod.ENHANCED_DEFLATED.getCode(),
          ZipMethod.BZIP2.getCode());

  private Zip() {}

  public static ZipFile open(byte[] file) throws IOException {
    return ZipFile.builder().setByteArray(file).get();
  }

  /** Refuses with 400 an entry that cannot be unpacked. */
  public static InputStream content(ZipFile zip, ZipArchiveEntry entry) throws IOException {
    if (!METHODS.contains(entry.getMethod()) || !zip.canReadEntryData(entry)) {
      throw Refusal.badRequest(
          Words.quote(entry.getName()) + " is encrypted, or packed in a way that is not supported");
    }
    return zip.getInputStream(entry);
  }
}
