package dev.muster.server.sheets;

import static java.nio.charset.StandardCharsets.UTF_8;

import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.QuoteStrategy;
import dev.muster.server.base.Refusal;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.stream.Stream;
import org.dhatim.fastexcel.Workbook;
import org.dhatim.fastexcel.Worksheet;

/** Writes tables whose text stays text in a spreadsheet, and that {@link Sheet} reads back. */
public final class SheetWriter {
  private static final int MAX_CELL = 32_767;
  private static final int MIN_WIDTH = 10;
  private static final int MAX_WIDTH = 50;
  private static final String TEXT_FORMAT = "@";

  /** Some spreadsheets split at these too, which would let a formula start inside a cell. */
  private static final QuoteStrategy OTHER_SEPARATORS =
      new QuoteStrategy() {
        @Override
        public boolean quoteValue(int line, int field, String value) {
          return value.indexOf(';') >= 0 || value.indexOf('\t') >= 0;
        }
      };

  private SheetWriter() {}

  /** UTF-8 with a byte-order mark, without which Excel assumes a code page. */
  public static byte[] csv(List<String> header, List<List<String>> rows) {
    ByteArrayOutputStream file = new ByteArrayOutputStream();
    file.writeBytes(Encoding.BOM.getBytes(UTF_8));
    try (CsvWriter csv = CsvWriter.builder().quoteStrategy(OTHER_SEPARATORS).build(file, UTF_8)) {
      Stream.concat(Stream.of(header), rows.stream())
          .forEach(row -> csv.writeRecord(row.stream().map(Cells::guard).toList()));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return file.toByteArray();
  }

  /**
   * @throws Refusal 400 if a text is longer than a cell can be
   */
  public static byte[] xlsx(List<String> header, List<List<String>> rows) {
    ByteArrayOutputStream file = new ByteArrayOutputStream();
    try (Workbook workbook = new Workbook(file, "Muster", null)) {
      Worksheet sheet = workbook.newWorksheet("Sheet1");
      sheet.freezePane(0, 1);
      write(sheet, 0, header);
      for (int row = 0; row < rows.size(); row++) {
        write(sheet, row + 1, rows.get(row));
      }
      for (int column = 0; column < header.size(); column++) {
        sheet.width(column, width(header, rows, column));
        sheet.style(column).format(TEXT_FORMAT).set();
        sheet.range(0, column, rows.size(), column).style().format(TEXT_FORMAT).set();
        sheet.style(0, column).bold().format(TEXT_FORMAT).set();
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return file.toByteArray();
  }

  private static void write(Worksheet sheet, int row, List<String> cells) {
    for (int column = 0; column < cells.size(); column++) {
      String text = Cells.guardApostrophe(cells.get(column));
      if (text.length() > MAX_CELL) {
        throw Refusal.badRequest(
            "row %d, column %d has more than the %d characters that XLSX allows; use CSV"
                .formatted(row + 1, column + 1, MAX_CELL));
      }
      if (!text.isEmpty()) {
        sheet.value(row, column, Cells.escape(text));
      }
    }
  }

  private static int width(List<String> header, List<List<String>> rows, int column) {
    int longest = header.get(column).length();
    for (List<String> row : rows) {
      longest = Math.max(longest, column < row.size() ? row.get(column).length() : 0);
    }
    return Math.max(MIN_WIDTH, Math.min(MAX_WIDTH, longest + 3));
  }
}
