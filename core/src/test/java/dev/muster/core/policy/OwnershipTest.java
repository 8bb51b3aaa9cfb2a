package dev.muster.core.policy;

import static dev.muster.core.Fixtures.newProfile;
import static dev.muster.core.Fixtures.patched;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.muster.core.Fixtures;
import dev.muster.core.catalogue.Owner;
import dev.muster.core.catalogue.Parameter;
import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.core.profile.ProfileXml;
import dev.muster.core.profile.UserProfile;
import dev.muster.core.xml.XmlParser;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OwnershipTest {
  private static final UserProfile START =
      patched(newProfile(), Map.of("groups", List.of("sip:fire@x")));

  private static String refused(Owner author, byte[] before, byte[] after) {
    return Ownership.check(
            author,
            ProfileXml.read(XmlParser.parse(before).root()),
            ProfileXml.read(XmlParser.parse(after).root()))
        .map(Ownership.Violation::key)
        .orElse("nothing");
  }

  private static String refused(Owner author, UserProfile start, Map<String, ?> patch) {
    byte[] before = ProfileXml.generate(start);
    return refused(author, before, ProfileXml.update(before, patched(start, patch)));
  }

  @Test
  void aUserCanFlipOnlyTheFlagsAUserOwns() {
    List<String> allowed =
        ProfileCatalogue.all().stream()
            .filter(
                p ->
                    START.get(p) instanceof Boolean flag
                        && refused(Owner.USER, START, Map.of(p.key(), !flag)).equals("nothing"))
            .map(Parameter::key)
            .toList();
    assertThat(allowed).containsExactly("pre-selected", "allow-presence-status");
  }

  @Test
  void aUserRanksGroupsButDoesNotChooseThem() {
    assertThat(
            refused(
                Owner.USER,
                START,
                Map.of("groups", List.of(Map.of("uri", "sip:fire@x", "presentation-priority", 9)))))
        .isEqualTo("nothing");
    assertThat(refused(Owner.USER, START, Map.of("groups", List.of("sip:fire@x", "sip:swat@x"))))
        .isEqualTo("groups");
    assertThat(refused(Owner.USER, START, Map.of("groups", List.of()))).isEqualTo("groups");
  }

  @Test
  void aliasesNeedTheRightAsItWasBeforeTheChange() {
    String right = "allow-create-delete-user-alias";
    assertThat(refused(Owner.USER, START, Map.of("aliases", List.of("E1")))).isEqualTo("aliases");
    assertThat(refused(Owner.USER, START, Map.of("aliases", List.of("E1"), right, true)))
        .isEqualTo(right);
    assertThat(
            refused(
                Owner.USER, patched(START, Map.of(right, true)), Map.of("aliases", List.of("E1"))))
        .isEqualTo("nothing");
  }

  @Test
  void aUserPicksARecipientOnlyWhereItIsLocallyDetermined() {
    String key = "emergency-private-recipient";
    assertThat(refused(Owner.USER, START, Map.of(key, Map.of("uri", "sip:bob@x"))))
        .isEqualTo("nothing");
    assertThat(
            refused(
                Owner.USER,
                patched(START, Map.of(key, "sip:desk@x")),
                Map.of(key, Map.of("uri", "sip:bob@x"))))
        .isEqualTo(key + ".uri");
    assertThat(refused(Owner.USER, START, Map.of(key, Map.of("mode", "UsePreConfigured"))))
        .isEqualTo(key + ".mode");
  }

  @Test
  void anOrganisationStopsAtWhatTheProviderOwns() {
    assertThat(
            refused(
                Owner.ORGANIZATION, START, Map.of("groups", List.of("sip:new@x"), "priority", 9)))
        .isEqualTo("nothing");
    assertThat(refused(Owner.ORGANIZATION, START, Map.of("max-affiliations", 99)))
        .isEqualTo("max-affiliations");
    assertThat(
            refused(
                Owner.ORGANIZATION,
                START,
                Map.of("groups", List.of(Map.of("uri", "sip:new@x", "kms-uri", "https://k")))))
        .isEqualTo("groups[sip:new@x].kms-uri");
    assertThat(refused(Owner.PROVIDER, START, Map.of("max-affiliations", 99))).isEqualTo("nothing");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "USER | >red< | >blue< | OnNetwork/MCPTTGroupInfo/entry/anyExt/colour",
        "USER | <v:colour>red</v:colour> | '' | OnNetwork/MCPTTGroupInfo/entry/anyExt/colour",
        "USER | <up:Common> | <up:Common v:boss='1'> | Common/@boss",
        "USER | <cp:sphere value=\"work\"/> | '' | ruleset/rule[2]",
        "USER | <up:Status>true | <up:Status> 1 | nothing",
        "USER | <!-- reviewed --> | '' | nothing",
        "ORGANIZATION | >red< | >blue< | nothing",
        "ORGANIZATION | sip:county | sip:elsewhere | OnNetwork/anyExt/MigratablePartnerMCPTTSystemInfo"
      })
  void contentWithNoParameterHasAnOwnerToo(Owner author, String from, String to, String expected) {
    String before = new String(Fixtures.read("/extended-profile.xml"), UTF_8);
    assertThat(before).contains(from);
    assertThat(refused(author, before.getBytes(UTF_8), before.replace(from, to).getBytes(UTF_8)))
        .isEqualTo(expected);
  }
}
