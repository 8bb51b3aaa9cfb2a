package dev.muster.app.log;

import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.LoggingEvent;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.slf4j.LoggerFactory;

class LogFormatTest {
  private static final String FORGERY =
      "李\"}\n2030-01-01T00:00:00Z ERROR a\rb\u2028c\u0085d\u001b[2J{\"level\":\"";

  /** With the text in the message, in an exception and in its cause. */
  private static String render(LogFormat format, String text) {
    Logger logger = (Logger) LoggerFactory.getLogger("test");
    Throwable problem = new IllegalStateException(text, new IOException(text));
    return format.render(
        new LoggingEvent("", logger, Level.WARN, "From {}", problem, new Object[] {text}));
  }

  @Test
  void textBeginsOneLineAndIndentsOnlyItsOwn() {
    String[] lines = render(LogFormat.TEXT, FORGERY).split("\\R", -1);

    assertThat(lines[0]).matches("\\S+Z WARN  From 李\\P{Cc}+");
    assertThat(lines).hasSizeGreaterThan(3);
    for (int i = 1; i < lines.length; i++) {
      assertThat(lines[i]).matches("  (java\\.|Caused by: |  at )\\P{Cc}+");
    }
  }

  @Test
  void jsonIsOneObjectInOneLine() throws IOException {
    String line = render(LogFormat.JSON, FORGERY);

    JsonNode object = new ObjectMapper().readTree(line);
    assertThat(line).matches("[ -~]+");
    assertThat(object.fieldNames())
        .toIterable()
        .containsExactly("time", "level", "logger", "thread", "message", "exception");
    assertThat(object.path("level").asText()).isEqualTo("WARN");
    assertThat(object.path("message").asText()).startsWith("From 李\"}");
    assertThat(object.path("exception").asText()).contains("\nCaused by: java.io.IOException");
  }

  @ParameterizedTest
  @EnumSource
  void whatLooksLikeASecretIsLeftOut(LogFormat format) {
    assertThat(
            render(
                format,
                "/x?code=hush&state=1 password=hush refresh_token=hush Bearer hush <t>eyJhbGciOiJSUzI1.hush.hush<"))
        .contains("code=...&state=1")
        .doesNotContain("hush");
  }
}
