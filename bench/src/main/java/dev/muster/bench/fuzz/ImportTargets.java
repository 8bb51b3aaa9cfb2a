package dev.muster.bench.fuzz;

import static dev.muster.bench.fuzz.Target.comesBack;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;

import dev.muster.core.McService;
import dev.muster.core.catalogue.InvalidValueException;
import dev.muster.core.catalogue.Parameter;
import dev.muster.core.catalogue.Scalar;
import dev.muster.core.catalogue.Values;
import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.server.base.Json;
import dev.muster.server.base.Refusal;
import dev.muster.server.presence.Area;
import dev.muster.server.sheets.Sheet;
import dev.muster.server.sheets.SheetWriter;
import dev.muster.server.sheets.Zip;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;

/** The files that an administrator uploads. */
final class ImportTargets {
  private static final int MAX_BYTES = 256 << 10;
  private static final Set<Class<? extends Exception>> REFUSAL = Set.of(Refusal.class);
  private static final Hidden ARCHIVE = Hidden.of("dev.muster.server.transfer.Archive", "read");
  private static final Hidden READ_CELL = Hidden.of("dev.muster.server.transfer.Cells", "read");
  private static final Hidden WRITE_CELL = Hidden.of("dev.muster.server.transfer.Cells", "write");
  private static final Hidden BORDERS = Hidden.of("dev.muster.server.migration.GeoJson", "borders");

  private static final List<String> HEADER = List.of("name", "groups", "priority");
  private static final List<List<String>> ROWS =
      List.of(List.of("Zoë \"Z\"", "fire; police", "9"), List.of("=1+1", "a\nb_x0041_", "1 May"));

  /** Made on first use. */
  private static final class Samples {
    static final Map<String, byte[]> PARTS = unpacked(SheetWriter.xlsx(HEADER, ROWS));
    static final List<String> NAMES = PARTS.keySet().stream().sorted().toList();
    static final Values PROFILE = DocumentTargets.profile(McService.MCPTT).values();
  }

  private ImportTargets() {}

  static List<Target> all() {
    return List.of(
        new Target(
            "csv",
            MAX_BYTES,
            REFUSAL,
            () ->
                List.of(
                    SheetWriter.csv(HEADER, ROWS),
                    "sep=;\nRoster\nname;priority\nZoë;5.0\n".getBytes(ISO_8859_1),
                    "name\tgroups\r\na\t\"b\"\r\n".getBytes(UTF_16)),
            ImportTargets::csv),
        new Target(
            "xlsx", MAX_BYTES, REFUSAL, () -> List.of(zip(Samples.PARTS)), ImportTargets::sheet),
        new Target(
            "xlsx-part", MAX_BYTES, REFUSAL, ImportTargets::parts, ImportTargets::workbookPart),
        new Target(
            "archive",
            MAX_BYTES,
            REFUSAL,
            () -> List.of(zip(Map.of("a/b.xml", Inputs.bytes("<a/>"), "a/.c", new byte[0]))),
            input -> {
              Sheet.isWorkbook(input);
              ARCHIVE.call(input, 100, 1 << 20, 4L << 20);
            }),
        new Target(
            "cell",
            MAX_BYTES,
            Set.of(Refusal.class, InvalidValueException.class),
            ImportTargets::cells,
            input -> cell(parameter(input), Sheet.stripped(Inputs.text(Inputs.rest(input))))),
        new Target(
            "geojson",
            MAX_BYTES,
            REFUSAL,
            () ->
                Inputs.texts(
                    """
                    {"type":"Feature","geometry":{"type":"Polygon","coordinates":\
                    [[[0,0],[9,0],[9,9.5],[0,9],[0,0]],[[1,1],[2,1],[2,2],[1,1]]]}}""",
                    """
                    {"type":"GeometryCollection","geometries":[{"type":"MultiPolygon",\
                    "coordinates":[[[[0,0],[2,0],[2,2],[0,0]]],[[[1,-1],[3,1],[1,1],[1,-1]]]]}]}"""),
            ImportTargets::geoJson));
  }

  private static Sheet sheet(byte[] file) {
    return Sheet.read(file, HEADER::contains, 200_000);
  }

  /** Whatever text was read can be exported as the cell of a row, and read again. */
  private static void csv(byte[] input) {
    List<List<String>> rows =
        sheet(input).rows().stream()
            .flatMap(row -> row.cells().stream())
            .limit(100)
            .map(cell -> List.of("a", cell, "b"))
            .toList();
    comesBack(
        rows,
        () -> sheet(SheetWriter.csv(HEADER, rows)).rows().stream().map(Sheet.Row::cells).toList());
  }

  private static List<byte[]> parts() {
    byte[] typed =
        Inputs.bytes(
            """
            <worksheet><sheetData><row><c t="inlineStr"><is><t>name</t></is></c></row><row r="3">\
            <c r="A3" s="1"><v>1.5E3</v></c><c t="b"><v>1</v></c>\
            <c t="str"><f t="array" ref="C3:C4">A3</f><v>x</v></c></row></sheetData></worksheet>""");
    return Stream.concat(
            IntStream.range(0, Samples.NAMES.size())
                .mapToObj(
                    i ->
                        Inputs.prefixed(
                            i, Samples.PARTS.getOrDefault(Samples.NAMES.get(i), typed))),
            Stream.of(Inputs.prefixed(Samples.NAMES.indexOf("xl/worksheets/sheet1.xml"), typed)))
        .toList();
  }

  /** One part in a sound workbook, since a change to the whole file only breaks a checksum. */
  private static void workbookPart(byte[] input) {
    Map<String, byte[]> parts = new LinkedHashMap<>(Samples.PARTS);
    parts.put(Samples.NAMES.get(Inputs.choice(input, parts.size())), Inputs.rest(input));
    sheet(zip(parts));
  }

  private static Parameter<?> parameter(byte[] input) {
    return ProfileCatalogue.all().get(Inputs.choice(input, ProfileCatalogue.all().size()));
  }

  private static List<byte[]> cells() {
    return Stream.of(
            Map.entry(ProfileCatalogue.PRIORITY, "9.0"),
            Map.entry(ProfileCatalogue.PRE_SELECTED, "yes"),
            Map.entry(ProfileCatalogue.NAME, "Duty"),
            Map.entry(ProfileCatalogue.GROUPS, "sip:a@b; tel:+1"),
            Map.entry(ProfileCatalogue.GROUPS, "[{\"uri\":\"sip:a@b\"}]"),
            Map.entry(ProfileCatalogue.SERVICE_AREA, "0,0 0,1 1,1; 2,2 2,3 3,3"))
        .map(
            cell ->
                Inputs.prefixed(
                    ProfileCatalogue.all().indexOf(cell.getKey()), Inputs.bytes(cell.getValue())))
        .toList();
  }

  @SuppressWarnings("unchecked") // A cell is read as a value of its parameter.
  private static <T> void cell(Parameter<T> parameter, String text) throws Exception {
    if (text.isEmpty()) {
      return;
    }
    T absent = parameter.type().absent();
    T value = (T) READ_CELL.call(parameter, text, absent, UnaryOperator.identity());
    comesBack(
        value,
        () ->
            READ_CELL.call(
                parameter,
                WRITE_CELL.call(parameter, Samples.PROFILE.with(parameter, value)),
                absent,
                UnaryOperator.identity()));
  }

  /** Each border goes into visitors' profiles, so it must be one that a profile can hold. */
  private static void geoJson(byte[] input) throws Exception {
    for (Object border : (List<?>) BORDERS.call(Json.readObject(input))) {
      comesBack(true, () -> Area.of(Scalar.BORDER.fromJson("area", border)).isPresent());
    }
  }

  private static byte[] zip(Map<String, byte[]> files) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
      zip.setLevel(Deflater.NO_COMPRESSION);
      for (Map.Entry<String, byte[]> file : files.entrySet()) {
        zip.putNextEntry(new ZipEntry(file.getKey()));
        zip.write(file.getValue());
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }

  private static Map<String, byte[]> unpacked(byte[] file) {
    Map<String, byte[]> files = new LinkedHashMap<>();
    try (ZipFile zip = Zip.open(file)) {
      for (ZipArchiveEntry entry : Collections.list(zip.getEntries())) {
        files.put(entry.getName(), zip.getInputStream(entry).readAllBytes());
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return files;
  }
}
