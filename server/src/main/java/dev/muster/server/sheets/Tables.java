package dev.muster.server.sheets;

import static java.util.stream.Collectors.toSet;

import dev.muster.core.Words;
import dev.muster.server.base.Refusal;
import dev.muster.server.sheets.Sheet.Row;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;

/** Finds the header among rows that are not empty, and gathers the table under it. */
final class Tables {
  /** The header is among this many rows. */
  static final int TOP = 100;

  private static final int MAX_HEADING = 256;
  private static final long MAX_CELLS = 40_000_000;
  private static final long MAX_CHARACTERS = 128_000_000;

  record Header(Row row, Set<String> known) {
    int width() {
      return row.cells().size();
    }
  }

  private final Predicate<String> isKnownHeading;
  private final int maxRows;

  Tables(Predicate<String> isKnownHeading, int maxRows) {
    this.isKnownHeading = isKnownHeading;
    this.maxRows = maxRows;
  }

  static List<Row> top(Iterator<Row> rows) {
    List<Row> top = new ArrayList<>();
    while (top.size() < TOP && rows.hasNext()) {
      top.add(rows.next());
    }
    return top;
  }

  static Refusal noHeader(List<Row> top) {
    return Refusal.badRequest(
        top.isEmpty()
            ? "no header found: the file is empty"
            : "no header found: no row at the top names a known column; row %d is %s"
                .formatted(
                    top.get(0).number(), Words.quote(String.join(", ", top.get(0).cells()))));
  }

  Optional<Header> header(List<Row> top) {
    Header best = null;
    int above = 0;
    for (Row row : top) {
      Header header = new Header(row, known(row));
      if (best == null ? !header.known().isEmpty() : beats(header, best, above)) {
        best = header;
      }
      above = row.number();
    }
    return Optional.ofNullable(best);
  }

  /** A tie is a title above a header, a header above data that looks like one, or a repeat. */
  private static boolean beats(Header lower, Header upper, int above) {
    int known = lower.known().size();
    if (known != upper.known().size()) {
      return known > upper.known().size();
    }
    boolean differs = !lower.known().equals(upper.known());
    if (known > 1) {
      return differs && lower.width() == known && upper.width() > known;
    }
    boolean startsBlock = above == upper.row().number() || above < lower.row().number() - 1;
    return lower.width() > upper.width() || (differs && startsBlock);
  }

  private Set<String> known(Row row) {
    return row.cells().stream()
        .filter(cell -> !cell.isEmpty() && cell.length() <= MAX_HEADING)
        .filter(isKnownHeading)
        .map(cell -> cell.toLowerCase(Locale.ROOT))
        .collect(toSet());
  }

  /** The rows below the header, of those already taken and the rest. */
  Sheet under(Header header, List<Row> top, Iterator<Row> rest) {
    Iterator<Row> taken = top.iterator();
    List<Row> rows = new ArrayList<>();
    long cells = 0;
    long characters = 0;
    while (taken.hasNext() || rest.hasNext()) {
      Row row = taken.hasNext() ? taken.next() : rest.next();
      if (row.number() <= header.row().number()) {
        continue;
      }
      if (rows.size() == maxRows) {
        throw new Refusal(413, "the sheet has more than " + maxRows + " rows; split it");
      }
      cells += Math.max(header.width(), row.cells().size());
      for (String cell : row.cells()) {
        characters += cell.length();
      }
      if (cells > MAX_CELLS || characters > MAX_CHARACTERS) {
        throw new Refusal(
            413,
            "the sheet has more than %d cells or %d characters; split it"
                .formatted(MAX_CELLS, MAX_CHARACTERS));
      }
      rows.add(padded(row, header.width()));
    }
    return new Sheet(header.row().number(), header.row().cells(), List.copyOf(rows));
  }

  private static Row padded(Row row, int width) {
    if (row.cells().size() >= width) {
      return row;
    }
    List<String> cells = new ArrayList<>(row.cells());
    cells.addAll(Collections.nCopies(width - cells.size(), ""));
    return new Row(row.number(), List.copyOf(cells));
  }
}
