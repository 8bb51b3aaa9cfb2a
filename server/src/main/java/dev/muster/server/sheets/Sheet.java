package dev.muster.server.sheets;

import java.util.List;
import java.util.function.Predicate;

/**
 * A table without its title rows and empty rows.
 *
 * @param header as written; a heading is empty where a column before the last has none
 */
public record Sheet(int headerRow, List<String> header, List<Row> rows) {
  /**
   * @param number as a spreadsheet program shows it, from 1
   * @param cells stripped; as many as the header has, and more only for text beyond the header
   */
  public record Row(int number, List<String> cells) {}

  /**
   * Reads CSV or XLSX, told apart by content.
   *
   * @throws dev.muster.server.base.Refusal 400 with the cause, or 413 if the table is too large
   */
  public static Sheet read(byte[] file, Predicate<String> isKnownHeading, int maxRows) {
    Tables tables = new Tables(isKnownHeading, maxRows);
    return Container.holds(file) ? Xlsx.read(file, tables) : Csv.read(file, tables);
  }

  /** Whether the file is an XLSX or ODS workbook, as against any other ZIP or no ZIP. */
  public static boolean isWorkbook(byte[] file) {
    return Container.isWorkbook(file);
  }

  /** The text without the blanks around it, as a cell gives it. */
  public static String stripped(String text) {
    return Cells.strip(text);
  }
}
