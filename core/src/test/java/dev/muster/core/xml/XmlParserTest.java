package dev.muster.core.xml;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.muster.core.xml.InvalidDocumentException.Condition;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class XmlParserTest {
  private static InvalidDocumentException refusal(byte[] document) {
    return catchThrowableOfType(InvalidDocumentException.class, () -> XmlParser.parse(document));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "<!DOCTYPE a [<!ENTITY e 'x'>]><a>&e;</a> | DTD",
        "<!DOCTYPE a SYSTEM 'missing.dtd'><a/> | DTD",
        "<a><b></a> | close tag",
        "<a>&nbsp;</a> | nbsp",
        "<a>&#0;</a> | character",
        "<a>\uFFFF</a> | U+FFFF",
        "<p:a/> | prefix",
        "<a/><b/> | multiple roots",
        "<?xml version='1.1'?><a/> | XML 1.1",
        "'  ' | empty"
      })
  void namesWhyADocumentIsNotWellFormed(String document, String cause) {
    InvalidDocumentException refusal = refusal(document.getBytes(UTF_8));
    assertThat(refusal.condition()).isEqualTo(Condition.NOT_WELL_FORMED);
    assertThat(refusal).hasMessageContaining(cause);
  }

  @Test
  void boundsTheDepth() {
    assertThat(XmlParser.parse("<a>".repeat(64) + "</a>".repeat(64)).root().children()).hasSize(1);
    assertThat(refusal("<a>".repeat(100_000).getBytes(UTF_8)))
        .hasMessageContaining("depth limit of 64");
  }

  @Test
  void takesOnlyUtf8FromTheWire() {
    assertThat(XmlParser.parse("\uFEFF<a>\r\né</a>".getBytes(UTF_8)).root().text())
        .isEqualTo("\né");
    assertThat(refusal("<a>\né</a>".getBytes(ISO_8859_1))).hasMessageStartingWith("line 2: byte 5");
    assertThat(refusal("<a/>".getBytes(StandardCharsets.UTF_16)).condition())
        .isEqualTo(Condition.NOT_UTF_8);
    assertThat(refusal("<?xml version='1.0' encoding='latin1'?><a/>".getBytes(UTF_8)))
        .hasMessageContaining("latin1");
  }

  @ParameterizedTest
  @CsvSource({
    "UTF-16, UTF-16",
    "UTF-16LE, UTF-16",
    "x-UTF-16LE-BOM, UTF-8",
    "windows-1252, windows-1252",
    "UTF-8, UTF-16"
  })
  void readsFilesAsTheyWereSaved(String saved, String declared) {
    byte[] file =
        ("<?xml version='1.0' encoding='" + declared + "'?><a>Müller €</a>")
            .getBytes(Charset.forName(saved));
    assertThat(XmlParser.parse(XmlEncoding.detect(file)).root().text()).isEqualTo("Müller €");
  }

  @Test
  void writesBackWhatItRead() {
    String document =
        """
        <?xml version="1.0" encoding="UTF-8"?>
        <!-- before -->
        <p:a xmlns:p="urn:p" z="&quot;&#10;" b="1">
          <!-- inside --><?app hint?><b>1 &lt; 2 &amp; 😀&#13;</b>
        </p:a>
        """;
    assertThat(new String(XmlParser.parse(document).toBytes(), UTF_8)).isEqualTo(document);
  }
}
