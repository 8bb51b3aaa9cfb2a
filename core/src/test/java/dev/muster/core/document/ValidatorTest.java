package dev.muster.core.document;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.muster.core.Fixtures;
import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.core.profile.ProfileXml;
import dev.muster.core.xml.Finding;
import dev.muster.core.xml.XmlElement;
import dev.muster.core.xml.XmlParser;
import dev.muster.testkit.Outside;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ValidatorTest {
  private static final String PROFILE =
      new String(ProfileXml.generate(Fixtures.newProfile()), UTF_8);

  private static List<Finding> validate(String document) {
    XmlElement root = XmlParser.parse(document).root();
    return Validator.validate(Validator.kindOf(root), root);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "<Priority>0< | <Priority>256< | Priority value out of range",
        "<User-Info-ID>000000000000 | <User-Info-ID>00 | Invalid User Info ID",
        "<User-Info-ID> | <DiscoveryGroupID>00</DiscoveryGroupID><User-Info-ID> | Invalid Discovery Group ID",
        "<Status>true</Status> | '' | exactly one <Status>",
        "<allow-regroup> | <allow-regroup>true</allow-regroup><allow-regroup> | (allow-regroup) is given twice",
        "<Status>true</Status> | <Statsu>true</Statsu> | did you mean 'Status'?",
        "<Status>true | <Status>yes | line 3: <Status> must be true or false, not 'yes'"
      })
  void namesTheFault(String from, String to, String message) {
    assertThatThrownBy(() -> validate(PROFILE.replace(from, to))).hasMessageContaining(message);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "allow-private-call> | allow-privat-call> | did you mean 'allow-private-call'?",
        "<cp:actions> | <cp:conditions><cp:sphere value='x'/></cp:conditions><cp:actions> | a rule with conditions",
        "<allow-private-call>true</allow-private-call> | <anyExt><allow-private-call>true</allow-private-call></anyExt> | grants nothing here"
      })
  void aRightThatIsMisspeltMisplacedOrConditionalGrantsNothing(
      String from, String to, String warning) {
    String document = PROFILE.replace(from, to);
    assertThat(validate(document)).singleElement().asString().contains(warning);
    assertThat(ProfileXml.parse(document.getBytes(UTF_8)).get(ProfileCatalogue.ALLOW_PRIVATE_CALL))
        .isFalse();
  }

  @Test
  void aGeneratedProfileHasNoWarnings() {
    assertThat(validate(PROFILE)).isEmpty();
  }

  @Test
  void refusesAKeyInTheClearWithoutRepeatingIt() {
    String key = "00112233445566778899AABBCCDDEEFF".repeat(2);
    String keys =
        "<anyExt><m:lmr-keys><m:lmr-key><m:ukek>"
            + key
            + "</m:ukek></m:lmr-key></m:lmr-keys></anyExt>";
    assertThatThrownBy(() -> validate(PROFILE.replace("</OnNetwork>", keys + "</OnNetwork>")))
        .hasMessageContaining("ukek must be base64 ciphertext")
        .hasMessageNotContaining("00112233");
  }

  @ParameterizedTest
  @CsvSource({
    "ue-config-vectorcore, N10>1, N10>5, N10 out of range",
    "ue-config-vectorcore, hierarchy>1, hierarchy>8, Group priority out of range",
    "service-config-vectorcore, ims.example.org, ims..org, syntactically incorrect domain name"
  })
  void checksTheConstraintsOfOtherDocuments(String sample, String from, String to, String phrase) {
    String document = new String(Outside.sample(sample), UTF_8).replace(from, to);
    assertThatThrownBy(() -> validate(document)).hasMessageContaining(phrase);
  }
}
