package dev.muster.testkit;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import javax.xml.XMLConstants;
import javax.xml.transform.stream.StreamSource;
import javax.xml.validation.Schema;
import javax.xml.validation.SchemaFactory;
import org.xml.sax.SAXException;

/** The official XSDs as an oracle, read in place from {@code ../shared}. */
public final class OfficialSchemas {
  private static final Map<String, Schema> LOADED = new ConcurrentHashMap<>();

  private OfficialSchemas() {}

  /** The driver for a kind of document, such as {@code user-profile} or {@code xcap}. */
  public static Path driver(String name) {
    return Outside.shared(
        name.equals("mcptt-info")
            ? "standards/captures/schemas/mcpttinfo-reduced.xsd"
            : "standards/schemas/validate/" + name + ".xsd");
  }

  /** Why the schema rejects the document; empty if it accepts it. */
  public static Optional<String> fault(String driver, byte[] document) {
    Schema schema = LOADED.computeIfAbsent(driver, OfficialSchemas::load);
    try {
      schema.newValidator().validate(new StreamSource(new ByteArrayInputStream(document)));
      return Optional.empty();
    } catch (SAXException | IOException e) {
      return Optional.of(String.valueOf(e.getMessage()));
    }
  }

  public static void assertValid(String driver, byte[] document) {
    Optional<String> fault = fault(driver, document);
    if (fault.isPresent()) {
      throw new AssertionError(fault.get() + "\n" + new String(document, UTF_8));
    }
  }

  private static Schema load(String name) {
    try {
      SchemaFactory factory = SchemaFactory.newDefaultInstance();
      factory.setFeature(XMLConstants.FEATURE_SECURE_PROCESSING, true);
      factory.setProperty(XMLConstants.ACCESS_EXTERNAL_SCHEMA, "file");
      return factory.newSchema(driver(name).toUri().toURL());
    } catch (SAXException | IOException e) {
      throw new IllegalStateException(e);
    }
  }
}
