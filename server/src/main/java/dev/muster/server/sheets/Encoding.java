package dev.muster.server.sheets;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.muster.server.base.Refusal;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Decodes a text file, and refuses rather than garble a name. */
final class Encoding {
  static final String BOM = "\uFEFF";

  /** UTF-32 comes first, since its mark starts like that of UTF-16. */
  private static final List<Charset> MARKED =
      List.of(Charset.forName("UTF-32LE"), Charset.forName("UTF-32BE"), UTF_8, UTF_16LE, UTF_16BE);

  private static final Charset WINDOWS_1252 = Charset.forName("windows-1252");
  private static final int SAMPLE = 1024;

  /** Whole words beyond ASCII are Cyrillic, Greek or East Asian, and never Western European. */
  private static final Pattern OTHER_SCRIPT = Pattern.compile("[\\x80-\\x9F\\xA1-\\xFF]{4}");

  private Encoding() {}

  static String decode(byte[] file) {
    for (Charset charset : MARKED) {
      byte[] mark = BOM.getBytes(charset);
      if (Container.startsWith(file, mark)) {
        return strictly(file, mark.length, charset);
      }
    }
    int sample = Math.min(file.length, SAMPLE);
    int[] zeros = new int[2];
    for (int i = 0; i < sample; i++) {
      zeros[i % 2] += file[i] == 0 ? 1 : 0;
    }
    if (Math.abs(zeros[0] - zeros[1]) > sample / 10) {
      return strictly(file, 0, zeros[0] > zeros[1] ? UTF_16BE : UTF_16LE);
    }
    String bytes = new String(file, ISO_8859_1);
    if (isBinary(bytes)) {
      throw binary();
    }
    String utf8 = new String(file, UTF_8);
    long broken = utf8.chars().filter(c -> c == 0xFFFD).count();
    if (broken == 0 || broken * 2 <= utf8.chars().filter(c -> c > 0x7F).count()) {
      return strictly(file, 0, UTF_8);
    }
    Matcher other = OTHER_SCRIPT.matcher(bytes);
    if (other.find()) {
      throw undecodable(bytes.substring(0, other.start()), "UTF-8 or windows-1252");
    }
    return strictly(file, 0, WINDOWS_1252);
  }

  static boolean isBinary(String text) {
    long controls =
        text.chars().limit(SAMPLE).filter(c -> c < '\t' || (c > '\r' && c < 26)).count();
    return controls > Math.max(2, Math.min(text.length(), SAMPLE) / 50);
  }

  static Refusal binary() {
    return Refusal.badRequest("the file holds binary data; it is neither CSV nor XLSX");
  }

  private static String strictly(byte[] file, int start, Charset charset) {
    // DOS tools end a file with the single byte Ctrl-Z, whatever its encoding.
    boolean stray = file.length % 2 == 1 && file[file.length - 1] == 0x1A;
    ByteBuffer bytes = ByteBuffer.wrap(file, start, file.length - start - (stray ? 1 : 0));
    CharBuffer text = CharBuffer.allocate(file.length);
    boolean failed = charset.newDecoder().decode(bytes, text, true).isError();
    String decoded = text.flip().toString();
    if (failed) {
      throw undecodable(decoded, charset.name());
    }
    return decoded;
  }

  private static Refusal undecodable(String before, String encoding) {
    return Refusal.badRequest(
        "line %d is not %s text; save the file as CSV UTF-8 or as XLSX"
            .formatted((before + ".").lines().count(), encoding));
  }
}
