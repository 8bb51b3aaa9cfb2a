package dev.muster.server.sheets;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16LE;

import dev.muster.server.base.Refusal;
import java.io.IOException;
import java.util.Arrays;
import java.util.Collections;
import java.util.HexFormat;
import java.util.Locale;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;

/** Tells the binary files that spreadsheet programs save apart. */
final class Container {
  private static final byte[] ZIP = HexFormat.of().parseHex("504b0304");
  private static final byte[] COMPOUND_FILE = HexFormat.of().parseHex("d0cf11e0a1b11ae1");
  private static final String ODS = "application/vnd.oasis.opendocument.spreadsheet";

  private enum Kind {
    XLSX,
    XLSB,
    ODS,
    OTHER
  }

  private Container() {}

  static boolean holds(byte[] file) {
    return startsWith(file, ZIP) || startsWith(file, COMPOUND_FILE);
  }

  static boolean isWorkbook(byte[] file) {
    return startsWith(file, ZIP) && kind(file) != Kind.OTHER;
  }

  static void requireXlsx(byte[] file) {
    if (startsWith(file, COMPOUND_FILE)) {
      throw contains(file, new String("EncryptedPackage".getBytes(UTF_16LE), ISO_8859_1))
          ? Refusal.badRequest("the workbook is password-protected; save a copy with no password")
          : unsupported("an old Excel workbook (.xls)");
    }
    Kind kind = kind(file);
    if (kind != Kind.XLSX) {
      throw unsupported(
          switch (kind) {
            case XLSB -> "a binary Excel workbook (.xlsb)";
            case ODS -> "an OpenDocument spreadsheet (.ods)";
            default -> "a ZIP that holds no workbook";
          });
    }
  }

  static Refusal unsupported(String what) {
    return Refusal.badRequest("the file is " + what + "; save it as an ordinary .xlsx or as CSV");
  }

  static boolean startsWith(byte[] file, byte[] start) {
    return file.length >= start.length
        && Arrays.equals(file, 0, start.length, start, 0, start.length);
  }

  private static Kind kind(byte[] file) {
    try (ZipFile zip = Zip.open(file)) {
      for (ZipArchiveEntry entry : Collections.list(zip.getEntries())) {
        String name = entry.getName().toLowerCase(Locale.ROOT);
        if (name.startsWith("xl/workbook")) {
          return name.endsWith(".bin") ? Kind.XLSB : Kind.XLSX;
        }
      }
      ZipArchiveEntry type = zip.getEntry("mimetype");
      return type != null && contains(Zip.content(zip, type).readNBytes(ODS.length()), ODS)
          ? Kind.ODS
          : Kind.OTHER;
    } catch (IOException | RuntimeException e) {
      // A ZIP that was cut short has no directory, but still shows the names of its parts.
      boolean xlsx = contains(file, "xl/work") || contains(file, "[Content_Types].xml");
      return xlsx ? Kind.XLSX : contains(file, ODS) ? Kind.ODS : Kind.OTHER;
    }
  }

  private static boolean contains(byte[] file, String bytes) {
    return new String(file, ISO_8859_1).contains(bytes);
  }
}
