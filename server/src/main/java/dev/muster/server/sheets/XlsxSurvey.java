package dev.muster.server.sheets;

import com.fasterxml.aalto.stax.InputFactoryImpl;
import dev.muster.core.Words;
import dev.muster.server.base.Refusal;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Collections;
import java.util.Objects;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.dhatim.fastexcel.reader.CellAddress;

/**
 * A pass over a workbook before fastexcel reads it. That library checks no checksum, and spends
 * whatever time and memory a size, a cell address or a string index asks for.
 */
final class XlsxSurvey {
  private static final long MAX_BYTES = 256L << 20;
  private static final long MAX_STEPS = 500_000_000;
  private static final int MAX_COLUMNS = 16_384;
  private static final int MAX_NUMBER = 400;
  private static final int MAX_SHEETS = 256;
  private static final int MAX_DEPTH = 64;
  private static final XMLInputFactory FACTORY = new InputFactoryImpl();

  static {
    FACTORY.setProperty(XMLInputFactory.SUPPORT_DTD, false);
    FACTORY.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
  }

  private long bytes;
  private long steps;
  private int sheets;
  private int strings;
  private int lastStringUsed = -1;
  private boolean hasStyles;

  XlsxSurvey(byte[] file) throws IOException {
    try (ZipFile zip = Zip.open(file)) {
      for (ZipArchiveEntry entry : Collections.list(zip.getEntries())) {
        if (entry.getGeneralPurposeBit().usesEncryption()) {
          throw Refusal.badRequest("the workbook is password-protected; save a copy with none");
        }
        try (Part part = new Part(Zip.content(zip, entry))) {
          try {
            scan(FACTORY.createXMLStreamReader(part));
          } catch (XMLStreamException e) {
            // Pictures are parts too. In a part that matters, fastexcel stops at the same place.
          }
          part.transferTo(OutputStream.nullOutputStream());
          require(part.getChecksum().getValue() == entry.getCrc(), "a checksum is wrong");
        }
      }
    }
    require(lastStringUsed < strings, "a cell refers to text that is missing");
  }

  boolean hasStyles() {
    return hasStyles;
  }

  private final class Part extends CheckedInputStream {
    Part(InputStream content) {
      super(content, new CRC32());
    }

    @Override
    public int read(byte[] buffer, int offset, int length) throws IOException {
      int count = super.read(buffer, offset, length);
      bytes += count;
      if (bytes > MAX_BYTES) {
        throw tooLarge("unpacks to more than " + (MAX_BYTES >> 20) + " MiB");
      }
      return count;
    }
  }

  private void scan(XMLStreamReader xml) throws XMLStreamException, IOException {
    int depth = 0;
    int items = 0;
    int column = 0;
    int width = 0;
    int arrays = 0;
    String address = "";
    String type = "n";
    boolean uncalculated = false;
    while (xml.hasNext()) {
      xml.next();
      if (xml.isEndElement()) {
        depth--;
        if (uncalculated && xml.getLocalName().equals("c")) {
          throw Refusal.badRequest(
              "the formula in cell %s has no saved result; open the workbook and save it again"
                  .formatted(Words.quote(address)));
        }
      }
      if (!xml.isStartElement()) {
        continue;
      }
      require(++depth <= MAX_DEPTH, "its XML is nested too deeply");
      switch (xml.getLocalName()) {
        case "workbook" -> {
          if (String.valueOf(xml.getNamespaceURI()).contains("purl.oclc.org")) {
            throw Container.unsupported("a Strict Open XML spreadsheet");
          }
        }
        case "sheet" -> sheets++;
        case "styleSheet" -> hasStyles = true;
        case "si" -> strings = Math.max(strings, ++items);
        case "row" -> {
          column = 0;
          steps += width;
        }
        case "c" -> {
          address = Objects.requireNonNullElse(xml.getAttributeValue(null, "r"), "");
          type = Objects.requireNonNullElse(xml.getAttributeValue(null, "t"), "n");
          column = address.isEmpty() ? column + 1 : new CellAddress(address).getColumn() + 1;
          require(column > 0 && column <= MAX_COLUMNS, "a cell lies beyond the last column");
          width = Math.max(width, column);
          steps += arrays;
        }
        case "f" -> {
          arrays += "array".equals(xml.getAttributeValue(null, "t")) ? 1 : 0;
          uncalculated = column > 0 && type.equals("n");
        }
        case "v" -> {
          if (column > 0) {
            uncalculated &= value(xml, type).isEmpty();
            depth--;
          }
        }
        default -> {}
      }
      if (steps > MAX_STEPS || sheets > MAX_SHEETS) {
        throw tooLarge("spans too many worksheets, cells or array formulas");
      }
    }
  }

  private String value(XMLStreamReader xml, String type) throws IOException {
    String value;
    try {
      value = xml.getElementText();
    } catch (XMLStreamException e) {
      throw new IOException("a cell's value is not text", e);
    }
    require(type.equals("str") || value.length() <= MAX_NUMBER, "a number is too long");
    if (type.equals("s") && !value.isEmpty()) {
      lastStringUsed = Math.max(lastStringUsed, Integer.parseInt(value));
    }
    return value;
  }

  private static void require(boolean holds, String fault) throws IOException {
    if (!holds) {
      throw new IOException(fault);
    }
  }

  private static Refusal tooLarge(String cause) {
    return new Refusal(413, "the workbook " + cause + "; save the table alone, or as CSV");
  }
}
