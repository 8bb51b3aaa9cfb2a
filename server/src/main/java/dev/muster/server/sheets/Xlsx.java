package dev.muster.server.sheets;

import dev.muster.core.Words;
import dev.muster.server.base.Refusal;
import dev.muster.server.sheets.Sheet.Row;
import dev.muster.server.sheets.Tables.Header;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.SheetVisibility;
import org.jspecify.annotations.Nullable;

/** Reads the one visible worksheet that holds the table. */
final class Xlsx {
  /** Spreadsheets show 15 digits; any more are the noise of binary fractions. */
  private static final MathContext SHOWN = new MathContext(15);

  private static final int MAX_SCALE = 400;
  private static final int MAX_FORMAT = 255;
  private static final double LAST_DATE = 2_958_465;
  private static final Pattern ZEROS = Pattern.compile("0+");
  private static final Pattern LITERAL = Pattern.compile("\"[^\"]*\"|\\[[^]]*]|[\\\\_*].");
  private static final Pattern DATE = Pattern.compile("(?i)[dmyhs]");

  private Xlsx() {}

  static Sheet read(byte[] file, Tables tables) {
    Container.requireXlsx(file);
    try {
      ReadingOptions options = new ReadingOptions(new XlsxSurvey(file).hasStyles(), true);
      try (var workbook = new ReadableWorkbook(new ByteArrayInputStream(file), options)) {
        return table(workbook, tables);
      }
    } catch (Refusal e) {
      throw e;
    } catch (IOException | RuntimeException e) {
      // fastexcel reports bad content with whichever exception it happens to run into.
      throw Refusal.badRequest(
          "the workbook is damaged (%s); open it and save it again"
              .formatted(Words.quote(Objects.requireNonNullElse(e.getMessage(), "unreadable"))));
    }
  }

  private static Sheet table(ReadableWorkbook workbook, Tables tables) throws IOException {
    Sheet found = null;
    String name = "";
    List<Row> first = List.of();
    for (var worksheet : workbook.getSheets().toList()) {
      if (worksheet.getVisibility() != SheetVisibility.VISIBLE) {
        continue;
      }
      try (var stream = worksheet.openStream()) {
        Iterator<Row> rows = rows(stream);
        List<Row> top = Tables.top(rows);
        first = first.isEmpty() ? top : first;
        Optional<Header> header = tables.header(top);
        if (header.isEmpty()) {
          continue;
        }
        Sheet sheet = tables.under(header.get(), top, rows);
        if (found == null || (found.rows().isEmpty() && !sheet.rows().isEmpty())) {
          found = sheet;
          name = worksheet.getName();
        } else if (!sheet.rows().isEmpty()) {
          throw Refusal.badRequest(
              "the worksheets %s and %s both have rows under a header; join them, or hide all but one"
                  .formatted(Words.quote(name), Words.quote(worksheet.getName())));
        }
      }
    }
    if (found == null) {
      throw Tables.noHeader(first);
    }
    return found;
  }

  private static Iterator<Row> rows(Stream<org.dhatim.fastexcel.reader.Row> stream) {
    int[] number = {0};
    return stream
        .map(
            row -> {
              // fastexcel counts rows that do not state their number from 0.
              number[0] = Math.max(number[0] + 1, row.getRowNum());
              List<String> cells = new ArrayList<>(row.getCellCount());
              row.forEach(cell -> cells.add(text(cell)));
              return new Row(number[0], Cells.clean(cells));
            })
        .filter(row -> !row.cells().isEmpty())
        .iterator();
  }

  private static String text(@Nullable Cell cell) {
    if (cell == null) {
      return "";
    }
    if (cell.getValue() instanceof Boolean truth) {
      return truth ? "TRUE" : "FALSE";
    }
    if (cell.getValue() instanceof BigDecimal number
        && Math.abs((long) number.scale()) < MAX_SCALE) {
      return text(cell, number);
    }
    return Cells.unescape(Objects.requireNonNullElse(cell.getRawValue(), ""));
  }

  /** A format counts only where the bare number would mislead: 007 and dates. */
  private static String text(Cell cell, BigDecimal number) {
    BigDecimal exact = number.stripTrailingZeros();
    String plain =
        (exact.scale() > 0 ? exact.round(SHOWN).stripTrailingZeros() : exact).toPlainString();
    String format = cell.getDataFormatString();
    if (format == null
        || format.length() > MAX_FORMAT
        || format.regionMatches(true, 0, "General", 0, 7)
        || number.signum() < 0) {
      return plain;
    }
    if (ZEROS.matcher(format).matches() && exact.scale() <= 0) {
      return "0".repeat(Math.max(0, format.length() - plain.length())) + plain;
    }
    if (number.doubleValue() > LAST_DATE
        || !DATE.matcher(LITERAL.matcher(format).replaceAll("")).find()) {
      return plain;
    }
    LocalDateTime time = cell.asDate();
    if (number.doubleValue() < 1) {
      return time.toLocalTime().toString();
    }
    return time.toLocalTime().equals(LocalTime.MIDNIGHT)
        ? time.toLocalDate().toString()
        : time.toString();
  }
}
