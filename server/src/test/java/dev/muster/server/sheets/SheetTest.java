package dev.muster.server.sheets;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.muster.server.base.Refusal;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class SheetTest {
  private static final Set<String> KNOWN = Set.of("name", "role", "groups", "organization");
  private static final String PLAIN = "name,role\nJosé,€\n";
  private static final String READ = "1:name|role 2:José|€";
  private static final String HEAD = "<row>" + inline("name") + "</row>";
  private static final String COMPOUND = latin(HexFormat.of().parseHex("d0cf11e0a1b11ae1"));

  static Stream<Arguments> files() throws IOException {
    return Stream.of(
        arguments(utf8("\uFEFF" + PLAIN), READ),
        arguments(("\uFEFF" + PLAIN).getBytes(UTF_16LE), READ),
        arguments(("\uFEFF" + PLAIN).getBytes(UTF_16BE), READ),
        arguments(PLAIN.getBytes(UTF_16LE), READ),
        arguments(PLAIN.getBytes(UTF_16BE), READ),
        arguments(bytes("name;role\r\nJos\351;\200\r\n\032"), READ),
        arguments(utf8("name\trole\t\t\r\u00A0José \t\"€\""), READ),
        arguments(utf8("sep=|\r\n\"name\"|role\r\nJosé| \"€\" "), READ),
        arguments(
            utf8(
                "Fleet, north, 2026\n\nRole;NAME\n;\n\"Müller, \"\"Jo\"\"\";\"李\n明\"\n5\" x\na;;b;"),
            "3:Role|NAME 5:Müller, \"Jo\"|李\n明 6:5\" x| 7:a||b"),
        arguments(utf8("name\na\0b\n\0"), "1:name 2:a\0b"),
        arguments(utf8(",name,role\n"), "1:|name|role"),
        arguments(utf8("Groups\nname;rol\na;b"), "2:name|rol 3:a|b"),
        arguments(utf8("Name\nas of May\nname,rol\na,b"), "3:name|rol 4:a|b"),
        arguments(utf8("Organization,Fire\nDate,May\n\nname\na"), "4:name 5:a"),
        arguments(utf8("Organization,Fire,Groups,all\nname,role\na,b"), "2:name|role 3:a|b"),
        arguments(utf8("name\na\nrole\nname\nb"), "1:name 2:a 3:role 4:name 5:b"),
        arguments(utf8("name,role\ngroups,role"), "1:name|role 2:groups|role"),
        arguments(
            workbook(
                HEAD
                    + """
                    <row r="7"><c><v>5.0</v></c><c><v>1.2E+11</v></c><c><v>0.30000000000000004</v></c>
                    <c t="b"><v>1</v></c><c><f>1+1</f><v>2</v></c><c t="e"><f>1/0</f><v>#DIV/0!</v></c>
                    <c t="s"><v>0</v></c><c r="I7" s="1"><v>7</v></c><c s="2"><v>46024</v></c>
                    <c><v>1E999999999</v></c><c t="str"><f>""</f><v/></c></row>
                    <row r="1048576"><c r="XFD1048576" s="1"/></row>
                    """),
            "1:name 7:5|120000000000|0.3|TRUE|2|#DIV/0!|a\rb_x0041_||007|2026-01-02|1E999999999"),
        arguments(
            workbook(row("Notes"), HEAD, HEAD + row("a"), HEAD + row("hidden")), "1:name 2:a"));
  }

  @ParameterizedTest(name = "{index}")
  @MethodSource("files")
  void readsFilesAsPeopleSaveThem(byte[] file, String expected) {
    Sheet sheet = read(file, 5);
    assertThat(
            Stream.concat(
                    Stream.of(new Sheet.Row(sheet.headerRow(), sheet.header())),
                    sheet.rows().stream())
                .map(row -> row.number() + ":" + String.join("|", row.cells()))
                .collect(joining(" ")))
        .isEqualTo(expected);
  }

  static Stream<Arguments> faults() throws IOException {
    byte[] whole = workbook(HEAD + row("a"));
    return Stream.of(
        arguments(utf8(""), 400, "empty"),
        arguments(utf8("\nalice,user\n"), 400, "row 2 is 'alice, user'"),
        arguments(utf8("name,role\n\na,\"b\nc,d\n"), 400, "row 3 has a quote"),
        arguments(utf8("name;role\na;\"b\nc;\"d\"\n"), 400, "row 2 has a quote"),
        arguments(utf8("name\n\""), 400, "row 2 has a quote"),
        arguments(utf8("\"Fleet\nname\na"), 400, "row 1 has a quote"),
        arguments(utf8("name" + "\na".repeat(6)), 413, "more than 5 rows"),
        arguments(bytes("name\nJos\303\251\nJos\351"), 400, "line 3 is not UTF-8"),
        arguments(bytes("name\n\310\342\340\355"), 400, "line 2 is not UTF-8 or windows-1252"),
        arguments(bytes("\211PNG\r\n\032\n\0\0\0\rIHDR\0\0\1"), 400, "binary"),
        arguments(bytes(COMPOUND), 400, "(.xls)"),
        arguments(bytes(COMPOUND + latin("EncryptedPackage".getBytes(UTF_16LE))), 400, "password"),
        arguments(ods(), 400, "(.ods)"),
        arguments(zip("a.xml", "<a/>"), 400, "holds no workbook"),
        arguments(Arrays.copyOf(whole, whole.length / 2), 400, "damaged"),
        arguments(bytes(latin(whole).replace("<t>a<", "<t>b<")), 400, "checksum"),
        arguments(workbook(HEAD + "<row>"), 400, "damaged"),
        arguments(workbook(HEAD + row("a"), HEAD + row("b")), 400, "'S0' and 'S1'"),
        arguments(workbook("<row><c r='B2'><f>A1</f><v/></c></row>"), 400, "'B2' has no saved"),
        arguments(workbook("<row><c t='s'><v>2000000000</v></c></row>"), 400, "missing"),
        arguments(workbook("<row><c r='ZZZZZZ1'/></row>"), 400, "beyond the last column"),
        arguments(workbook("<row><c r='XFD1'/></row>" + "<row/>".repeat(40_000)), 413, "spans"),
        arguments(bomb(), 413, "256 MiB"));
  }

  @ParameterizedTest(name = "{index} {2}")
  @MethodSource("faults")
  void namesTheCause(byte[] file, int status, String cause) {
    assertThatExceptionOfType(Refusal.class)
        .isThrownBy(() -> read(file, 5))
        .withMessageContaining(cause)
        .matches(refusal -> refusal.status() == status);
  }

  @Test
  void resolvesNoEntity(@TempDir Path folder) throws IOException {
    Path other = Files.writeString(folder.resolve("other"), "private");
    String doctype = "<!DOCTYPE worksheet [<!ENTITY e SYSTEM '" + other.toUri() + "'>]>";
    byte[] file = workbook(doctype, List.of(HEAD + row("&e;")));
    assertThatExceptionOfType(Refusal.class)
        .isThrownBy(() -> read(file, 5))
        .withMessageContaining("damaged");
  }

  @Test
  void tellsWorkbooksFromOtherFiles() throws IOException {
    assertThat(List.of(workbook(HEAD), ods())).allMatch(Sheet::isWorkbook);
    assertThat(List.of(zip("users/xl/workbook.xml", "<a/>"), utf8(PLAIN), utf8("")))
        .noneMatch(Sheet::isWorkbook);
  }

  @Test
  void guardsWhatASpreadsheetWouldChange() {
    String guarded =
        "=1+1|+49|-x|@a|\tb|007|1E5|1-2|1.50|3/4|12:30|5 pm|50%|(1)|May 1|1234567890123456|'=a";
    for (String text : guarded.split("\\|", -1)) {
      assertThat(csv(text).replace("\"", "")).isEqualTo("\uFEFFname\r\n'" + text + "\r\n");
    }
    for (String text : List.of("0", "255", "Engine 7", "E5", "May", "'t Hooft", "a=b", "李明")) {
      assertThat(csv(text)).isEqualTo("\uFEFFname\r\n" + text + "\r\n");
    }
    assertThat(csv("a;=b")).endsWith("\"a;=b\"\r\n");
  }

  @Test
  void readsBackWhatItWrote() {
    String[] parts =
        "'|'|=|-|0|7|E|.|,|;|\"| |\t|a|李|😀|_x000D_|_x0041|_|\1|<|&|#|May".split("\\|", -1);
    Random random = new Random(1);
    List<List<String>> rows = new ArrayList<>();
    for (int i = 0; i < 3000; i++) {
      String text =
          random
              .ints(1 + i % 5, 0, parts.length)
              .mapToObj(n -> parts[n])
              .collect(joining())
              .strip();
      rows.add(List.of(text, "u" + i, text));
    }
    List<String> header = List.of("name", "role", "groups");
    for (byte[] file : List.of(SheetWriter.csv(header, rows), SheetWriter.xlsx(header, rows))) {
      Sheet sheet = read(file, rows.size());
      assertThat(sheet.header()).isEqualTo(header);
      assertThat(sheet.rows().stream().map(Sheet.Row::cells).toList()).isEqualTo(rows);
    }
  }

  @Test
  void writesTextCellsUnderAFrozenHeader() throws IOException {
    StringBuilder parts = new StringBuilder();
    byte[] file = SheetWriter.xlsx(List.of("name"), List.of(List.of("=1+1"), List.of("007")));
    try (var zip = Zip.open(file)) {
      for (var entry : Collections.list(zip.getEntries())) {
        parts.append(new String(zip.getInputStream(entry).readAllBytes(), UTF_8));
      }
    }
    assertThat(parts)
        .contains(">=1+1</t>", ">007</t>", "state=\"frozen\"", "<b/>")
        .containsPattern("<c r=\"A3\" s=\"\\d\" t=\"s\"")
        .doesNotContain("<f>");
  }

  private static Sheet read(byte[] file, int maxRows) {
    return Sheet.read(file, heading -> KNOWN.contains(heading.toLowerCase(Locale.ROOT)), maxRows);
  }

  private static String csv(String text) {
    return new String(SheetWriter.csv(List.of("name"), List.of(List.of(text))), UTF_8);
  }

  private static byte[] utf8(String text) {
    return text.getBytes(UTF_8);
  }

  private static byte[] bytes(String text) {
    return text.getBytes(ISO_8859_1);
  }

  private static String latin(byte[] bytes) {
    return new String(bytes, ISO_8859_1);
  }

  private static String inline(String text) {
    return "<c t='inlineStr'><is><t>" + text + "</t></is></c>";
  }

  private static String row(String text) {
    return "<row>" + inline(text) + "</row>";
  }

  private static byte[] ods() throws IOException {
    return zip("mimetype", "application/vnd.oasis.opendocument.spreadsheet");
  }

  private static byte[] workbook(String... sheets) throws IOException {
    return workbook("", List.of(sheets));
  }

  /** The fourth worksheet is hidden. */
  private static byte[] workbook(String prolog, List<String> sheets) throws IOException {
    List<String> parts = new ArrayList<>();
    StringBuilder names = new StringBuilder();
    StringBuilder links = new StringBuilder();
    for (int i = 0; i < sheets.size(); i++) {
      names.append(
          "<sheet name='S%d' r:id='r%d' state='%s'/>"
              .formatted(i, i, i == 3 ? "hidden" : "visible"));
      links.append("<Relationship Id='r%d' Target='worksheets/%d.xml'/>".formatted(i, i));
      parts.add("xl/worksheets/" + i + ".xml");
      parts.add(prolog + "<worksheet><sheetData>" + sheets.get(i) + "</sheetData></worksheet>");
    }
    parts.addAll(
        List.of(
            "[Content_Types].xml",
            """
            <Types><Override PartName='/xl/strings.xml' ContentType='%1$s.sharedStrings+xml'/>
            <Override PartName='/xl/styles.xml' ContentType='%1$s.styles+xml'/></Types>
            """
                .formatted("application/vnd.openxmlformats-officedocument.spreadsheetml"),
            "xl/workbook.xml",
            "<workbook xmlns:r='http://schemas.openxmlformats.org/officeDocument/2006/relationships'>"
                + ("<sheets>" + names + "</sheets></workbook>"),
            "xl/_rels/workbook.xml.rels",
            "<Relationships>" + links + "</Relationships>",
            "xl/strings.xml",
            "<sst><si><r><t>a_x000D_</t></r><r><t>b_x005F_x0041_</t></r></si></sst>",
            "xl/styles.xml",
            """
            <styleSheet><numFmt numFmtId='164' formatCode='000'/><cellXfs>
            <xf numFmtId='0'/><xf numFmtId='164'/><xf numFmtId='14'/></cellXfs></styleSheet>
            """));
    return zip(parts.toArray(String[]::new));
  }

  private static byte[] zip(String... namesAndContents) throws IOException {
    ByteArrayOutputStream file = new ByteArrayOutputStream();
    try (ZipOutputStream zip = new ZipOutputStream(file)) {
      zip.setLevel(Deflater.NO_COMPRESSION);
      for (int i = 0; i < namesAndContents.length; i += 2) {
        zip.putNextEntry(new ZipEntry(namesAndContents[i]));
        zip.write(utf8(namesAndContents[i + 1]));
      }
    }
    return file.toByteArray();
  }

  private static byte[] bomb() throws IOException {
    ByteArrayOutputStream file = new ByteArrayOutputStream();
    try (ZipOutputStream zip = new ZipOutputStream(file)) {
      zip.setLevel(Deflater.BEST_SPEED);
      zip.putNextEntry(new ZipEntry("xl/workbook.xml"));
      byte[] mebibyte = new byte[1 << 20];
      for (int i = 0; i <= 256; i++) {
        zip.write(mebibyte);
      }
    }
    return file.toByteArray();
  }
}
