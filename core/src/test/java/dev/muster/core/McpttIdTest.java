package dev.muster.core;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class McpttIdTest {
  @ParameterizedTest
  @CsvSource({
    "SIP:Alice@EXAMPLE.org, sip:Alice@example.org",
    "sip%3Aalice%40example.org, sip:alice@example.org",
    "sip:%61lice%2f@example.org;user=phone, sip:alice%2F@example.org",
    "tel:+1-202-555.0102, tel:+12025550102",
    "tel%3A%2B12025550102, tel:+12025550102"
  })
  void spellingsOfOneIdAreEqual(String written, String canonical) {
    assertThat(McpttId.of(written)).isEqualTo(McpttId.of(canonical)).hasToString(canonical);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "alice",
        "sip:example.org",
        "sip:a b@c",
        "sip:a%@c",
        "tel:+",
        "http://a@b",
        "sip:a@b\r\nVia: x",
        "%"
      })
  void refusesWhatIsNoId(String text) {
    assertThat(McpttId.parse(text)).isEmpty();
  }
}
