package dev.muster.server.sheets;

import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import dev.muster.server.base.Refusal;
import dev.muster.server.sheets.Sheet.Row;
import dev.muster.server.sheets.Tables.Header;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads separated text. The separator is the one under which the header reads best. */
final class Csv {
  /** Excel obeys this line and does not show it as a row. */
  private static final Pattern SEP =
      Pattern.compile("(?i)\"?sep=([^\"\r\n])\"?[,;\t ]*+(?:\r\n?|\n)");

  /**
   * FastCSV lets the end of the file close a quote. So this follows as a row of its own, which an
   * open quote swallows. No decoded text holds a lone surrogate.
   */
  private static final String END = String.valueOf(Character.MIN_HIGH_SURROGATE);

  private record Trial(
      char separator, List<Row> top, Optional<Header> header, @Nullable Refusal fault) {}

  private static final Comparator<Trial> FIT =
      Comparator.<Trial>comparingInt(one -> one.header().map(h -> h.known().size()).orElse(0))
          .thenComparingInt(one -> one.header().map(Header::width).orElse(0))
          .thenComparingInt(one -> one.header().isPresent() ? 0 : one.top().size());

  private final Iterator<CsvRecord> records;
  private int number;

  private Csv(String text, char separator) {
    records =
        CsvReader.builder()
            .fieldSeparator(separator)
            .skipEmptyLines(false)
            .allowExtraFields(true)
            .allowMissingFields(true)
            .trimWhitespacesAroundQuotes(true)
            .ofCsvRecord(new StringReader(text))
            .iterator();
  }

  static Sheet read(byte[] file, Tables tables) {
    String decoded = Encoding.decode(file);
    int end = decoded.length();
    while (end > 0 && (decoded.charAt(end - 1) == 0x1A || decoded.charAt(end - 1) == 0)) {
      end--;
    }
    int start = decoded.startsWith(Encoding.BOM) ? 1 : 0;
    Matcher sep = SEP.matcher(decoded).region(start, end);
    boolean declared = sep.lookingAt();
    String text = decoded.substring(declared ? sep.end() : start, end) + "\n" + END;
    Trial best =
        (declared ? Stream.of(sep.group(1).charAt(0)) : Stream.of(',', ';', '\t'))
            .map(separator -> trial(text, separator, tables))
            .reduce((first, second) -> FIT.compare(second, first) > 0 ? second : first)
            .orElseThrow();
    if (best.header().isPresent()) {
      return tables.under(best.header().get(), List.of(), new Csv(text, best.separator()).rows());
    }
    throw Encoding.isBinary(decoded)
        ? Encoding.binary()
        : Objects.requireNonNullElseGet(best.fault(), () -> Tables.noHeader(best.top()));
  }

  private static Trial trial(String text, char separator, Tables tables) {
    List<Row> top = new ArrayList<>();
    Refusal fault = null;
    try {
      Iterator<Row> rows = new Csv(text, separator).rows();
      while (top.size() < Tables.TOP && rows.hasNext()) {
        top.add(rows.next());
      }
    } catch (Refusal e) {
      fault = e;
    }
    return new Trial(separator, top, tables.header(top), fault);
  }

  private Iterator<Row> rows() {
    return Stream.generate(this::next).takeWhile(row -> !row.cells().isEmpty()).iterator();
  }

  /** The next row that is not empty, or an empty one at the end. */
  private Row next() {
    while (true) {
      number++;
      List<String> fields;
      try {
        fields = records.next().getFields();
      } catch (CsvParseException e) {
        boolean quote = (e.getMessage() + " " + e.getCause()).contains("closing quote");
        throw quote ? unclosed() : fault("is too long, or has a quote that is not closed");
      }
      String last = fields.isEmpty() ? "" : fields.get(fields.size() - 1);
      if (last.equals(END)) {
        return new Row(number, List.of());
      }
      if (last.endsWith(END)) {
        throw unclosed();
      }
      List<String> cells = Cells.clean(fields.stream().map(Cells::narrow).toList());
      if (!cells.isEmpty()) {
        return new Row(number, cells);
      }
    }
  }

  private Refusal unclosed() {
    return fault(
        "has a quote that is not closed at the end of its cell;"
            + " inside a quoted cell, write a quote twice");
  }

  private Refusal fault(String cause) {
    return Refusal.badRequest("row " + number + " " + cause);
  }
}
