package dev.muster.protocol.sip;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.junit.jupiter.api.Test;

class MultipartTest {
  private static List<String> split(String text) {
    return Multipart.split(new Body("multipart/mixed;boundary=b", text.getBytes(ISO_8859_1)))
        .stream()
        .map(part -> part.type() + " " + new String(part.content(), ISO_8859_1))
        .toList();
  }

  @Test
  void aDelimiterIsAWholeLineWithAnyPaddingAndEitherLineBreak() {
    assertThat(
            split(
                "before\r\n--b \t\r\nContent-Type: a/b\r\n\r\nx--b\r\n--bb\r\n\r\n--b\n\ny\n--b--after"))
        .containsExactly("a/b x--b\r\n--bb\r\n", "text/plain y");
  }

  @Test
  void aPartMayBeEmpty() {
    assertThat(split("--b\r\n--b\n--b--")).containsExactly("text/plain ", "text/plain ");
  }

  @Test
  void aBodyThatIsCutOffOrHasTooManyPartsIsRefused() {
    assertThatThrownBy(() -> split("--b\r\n\r\nx\r\n--b")).hasMessageContaining("closing boundary");
    assertThatThrownBy(() -> split("--b\n\nx\n".repeat(17) + "--b--"))
        .hasMessageContaining("more than 16");
  }
}
