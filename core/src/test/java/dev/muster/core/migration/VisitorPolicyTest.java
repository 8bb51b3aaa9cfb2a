package dev.muster.core.migration;

import static org.assertj.core.api.Assertions.assertThat;

import dev.muster.core.Fixtures;
import dev.muster.core.McService;
import dev.muster.core.McpttId;
import dev.muster.core.catalogue.Parameter;
import dev.muster.core.document.DocumentKind;
import dev.muster.core.document.Validator;
import dev.muster.core.profile.PartnerInfo;
import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.core.profile.ProfileXml;
import dev.muster.core.profile.UserProfile;
import dev.muster.core.xml.XmlDocument;
import dev.muster.core.xml.XmlParser;
import dev.muster.testkit.OfficialSchemas;
import dev.muster.testkit.Outside;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The policies on other vendors' documents, with the official schemas as the oracle. */
class VisitorPolicyTest {
  private static final McpttId AID = McpttId.of("sip:aid@county.example");

  static Stream<String> documents() {
    return Stream.of(
        "constructed/user-profile-all-rows",
        "user-profile-cims",
        "/older-profile.xml",
        "/extended-profile.xml",
        "mcvideo-user-profile-cims",
        "/mcdata-profile.xml");
  }

  private static byte[] load(String source) {
    return source.startsWith("/") ? Fixtures.read(source) : Outside.sample(source);
  }

  private static ProfileXml.Read read(byte[] document) {
    return ProfileXml.read(XmlParser.parse(document).root());
  }

  private static ProfileXml.Read valid(byte[] document) {
    ProfileXml.Read read = read(document);
    McService service = read.profile().service();
    Validator.validate(DocumentKind.profileOf(service), XmlParser.parse(document).root());
    if (service != McService.MCPTT
        || OfficialSchemas.fault("user-profile-rel13", document).isPresent()) {
      OfficialSchemas.assertValid(
          service == McService.MCPTT ? "user-profile" : service.key() + "-user-profile", document);
    }
    return read;
  }

  private static ProfileXml.Read apply(byte[] document, Set<Parameter<?>> deny) {
    XmlDocument tree = XmlParser.parse(document);
    VisitorPolicy policy =
        new VisitorPolicy(
            Set.of(),
            Map.of(),
            Map.of(ProfileCatalogue.PRIORITY, 1),
            deny,
            List.of(AID),
            List.of("1,1 1,2 2,2"));
    return valid(policy.apply(tree, ProfileXml.read(tree.root()), "county.example"));
  }

  @ParameterizedTest
  @MethodSource("documents")
  void homeAcceptsWhatOrdinaryTermsMakeOfAProfile(String source) {
    ProfileXml.Read modified = apply(load(source), Set.of());

    UserProfile profile = modified.profile();
    assertThat(profile.groups()).contains(AID);
    assertThat(profile.get(ProfileCatalogue.PRIORITY)).isLessThanOrEqualTo(1);
    assertThat(profile.get(ProfileCatalogue.SERVICE_AREA)).hasSize(1);
    assertThat(Powers.ALL)
        .filteredOn(profile.values()::has)
        .allMatch(power -> profile.get(power).equals(power.type().absent()));
    assertThat(
            new ReturnPolicy(Set.of(), Set.of())
                .objections(read(load(source)), modified, "https://county.example"))
        .isEmpty();
  }

  @ParameterizedTest
  @MethodSource("documents")
  void everyKeyCanBeDenied(String source) {
    UserProfile sent = read(load(source)).profile();
    Set<Parameter<?>> others =
        Set.of(
            ProfileCatalogue.MCPTT_ID,
            ProfileCatalogue.PRE_SELECTED,
            ProfileCatalogue.ENABLED,
            ProfileCatalogue.GROUPS);
    for (Parameter<?> parameter : sent.values().parameters()) {
      Object absent = parameter.type().absent();
      if (!others.contains(parameter)
          && !(absent instanceof Integer)
          && !sent.get(parameter).equals(absent)) {
        Object left = apply(load(source), Set.of(parameter)).profile().get(parameter);
        assertThat(left).as(parameter.key()).isEqualTo(absent);
      }
    }
    assertThat(apply(load(source), Set.of(ProfileCatalogue.GROUPS)).profile().groups())
        .containsExactly(AID);
  }

  @ParameterizedTest
  @MethodSource("documents")
  void aPartnersEntryComesAndGoesWithoutTouchingAValue(String source) {
    byte[] with =
        PartnerInfo.with(
            load(source),
            "rail.example",
            XmlParser.parse(Outside.sample("ue-init-config-vectorcore")).root());
    byte[] without = PartnerInfo.without(with, "rail.example"::equals);

    assertThat(PartnerInfo.read(read(with).root())).containsKey("rail.example");
    assertThat(PartnerInfo.read(read(without).root())).doesNotContainKey("rail.example");
    assertThat(List.of(valid(with).profile(), valid(without).profile()))
        .containsOnly(read(load(source)).profile());
  }
}
