package dev.muster.app;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.muster.core.McService;
import dev.muster.core.McpttId;
import dev.muster.core.profile.ProfileXml;
import dev.muster.core.profile.UserProfile;
import dev.muster.testkit.Outside;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ValidateCommandTest {
  private final Cli muster = new Cli(Map.of());
  @TempDir Path folder;

  @Test
  void givesTheVerdictsOfTheSamplesReadme() throws IOException {
    Path samples = Outside.shared("standards/samples");
    List<MatchResult> rows =
        Pattern.compile(
                "(?m)^\\| `((?:user-profile|ue|service|group)-[\\w-]+)` \\|[^|]*\\| \\**(yes|no)")
            .matcher(Files.readString(samples.resolve("README.md")))
            .results()
            .toList();

    assertThat(rows).hasSize(11);
    for (MatchResult row : rows) {
      boolean valid = row.group(2).equals("yes");
      muster
          .run("validate", samples.resolve(row.group(1) + ".xml"))
          .is(valid ? 0 : 1, valid ? ": valid " : ": line ");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16", "ISO-8859-1", "windows-1252"})
  void readsTheDeclaredEncoding(String encoding) throws IOException {
    UserProfile profile =
        UserProfile.initial(McService.MCPTT, McpttId.of("sip:a@example.org"), 1, "Zoë", "Fire");
    String text = new String(ProfileXml.generate(profile), UTF_8).replace("UTF-8", encoding);
    Path file = Files.writeString(folder.resolve("p.xml"), text, Charset.forName(encoding));
    muster.run("validate", file).is(0, "valid user profile");
  }

  @Test
  void goesOnAfterAFileThatItCannotRead() throws IOException {
    Path broken = Files.writeString(folder.resolve("broken.xml"), "<a>\n<b>\n</a>");
    muster
        .run("validate", folder.resolve("none.xml"), folder, broken)
        .is(1, "no such file", "directory", "broken.xml: line 3");
    muster.run("validate").is(2, "FILE");
  }
}
