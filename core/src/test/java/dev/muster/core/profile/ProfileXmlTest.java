package dev.muster.core.profile;

import static dev.muster.core.Fixtures.newProfile;
import static dev.muster.core.Fixtures.patched;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.muster.core.Fixtures;
import dev.muster.core.McService;
import dev.muster.core.catalogue.Entity;
import dev.muster.core.catalogue.InvalidValueException;
import dev.muster.core.catalogue.Parameter;
import dev.muster.core.catalogue.Reading;
import dev.muster.core.catalogue.Values;
import dev.muster.core.configuration.UeInitialConfiguration;
import dev.muster.core.document.DocumentKind;
import dev.muster.core.document.Validator;
import dev.muster.core.xml.XmlParser;
import dev.muster.testkit.OfficialSchemas;
import dev.muster.testkit.Outside;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class ProfileXmlTest {
  private static final String ALL_ROWS = "constructed/user-profile-all-rows";

  @Test
  void everyStandardElementOfTheTablesHasAParameter() {
    ProfileXml.Read read = ProfileXml.read(XmlParser.parse(Outside.sample(ALL_ROWS)).root());

    assertThat(read.extras().stream().map(Reading.Extra::path))
        .containsExactly(
            "Name",
            "Common/MCPTTUserID/uri-entry",
            "OnNetwork/anyExt/MigratablePartnerMCPTTSystemInfo");
    for (Parameter<?> parameter : ProfileCatalogue.all()) {
      if (parameter.key().startsWith("allow-")) {
        boolean standard = !parameter.location().toString().contains("m:allow");
        assertThat(read.profile().get(parameter)).as(parameter.key()).isEqualTo(standard);
      }
    }
    assertThat(read.profile().values().toJson(ProfileCatalogue.PRIVATE_CALL_LIST))
        .isEqualTo(
            List.of(
                Map.of(
                    "uri", "sip:bob@example.org",
                    "user-info-id", "000000000002",
                    "discovery-group-id", "0A0B0C",
                    "kms-uri", "https://kms2.example.org",
                    "presentation-priority", 0)));
  }

  @Test
  void randomEditsReadBackAndStayValid() {
    Random random = new Random(7);
    List<byte[]> starts =
        List.of(
            ProfileXml.generate(newProfile()),
            Outside.sample(ALL_ROWS),
            Outside.sample("user-profile-cims"),
            Outside.sample("user-profile-vectorcore"),
            Outside.sample("user-profile-mcop-default"),
            Fixtures.read("/extended-profile.xml"),
            Outside.sample("mcvideo-user-profile-cims"),
            Fixtures.read("/mcdata-profile.xml"));
    for (byte[] start : starts) {
      McService service = ProfileXml.parse(start).service();
      String driver = service == McService.MCPTT ? "user-profile" : service.key() + "-user-profile";
      List<Parameter<?>> all = ProfileFormat.of(service).parameters();
      List<Parameter<?>> nested = all.stream().filter(p -> !p.fields().isEmpty()).toList();
      byte[] document = start;
      for (int round = 0; round < 150; round++) {
        List<Parameter<?>> pool = random.nextBoolean() ? all : nested;
        Parameter<?> parameter = pool.get(random.nextInt(pool.size()));
        Map<String, Object> patch = new HashMap<>();
        patch.put(parameter.key(), random.nextInt(6) == 0 ? null : value(parameter, random));
        UserProfile wanted = patched(ProfileXml.parse(document), patch);

        document = ProfileXml.update(document, wanted);

        assertThat(ProfileXml.parse(document).values()).as("%s", patch).isEqualTo(wanted.values());
        OfficialSchemas.assertValid(driver, document);
        Validator.validate(DocumentKind.profileOf(service), XmlParser.parse(document).root());
        if (round % 10 == 0) {
          byte[] generated = ProfileXml.generate(wanted);
          OfficialSchemas.assertValid(driver, generated);
          assertThat(ProfileXml.parse(generated).values()).isEqualTo(wanted.values());
        }
      }
    }
  }

  private static Object value(Parameter<?> parameter, Random random) {
    String expected = parameter.type().expected();
    if (expected.startsWith("a list")) {
      List<Object> items = new ArrayList<>();
      for (int n = 0; n < 4; n++) {
        if (random.nextBoolean()) {
          String id =
              expected.contains("corners") ? "0,0 0,9 9," + n : "sip:u" + n + "@example.org";
          items.add(parameter.fields().isEmpty() ? id : entry(parameter, id, random));
        }
      }
      Collections.shuffle(items, random);
      return items;
    } else if (!parameter.fields().isEmpty()) {
      return entry(parameter, random.nextBoolean() ? "" : "sip:x@example.org", random);
    } else if (expected.contains("hex")) {
      return "A"
          + random.nextInt(10)
          + "0".repeat(Integer.parseInt(expected.replaceAll("\\D", "")) - 2);
    } else if (expected.contains("ciphertext")) {
      return "x".repeat(88);
    } else if (expected.startsWith("one of")) {
      return EntryFields.MODES.get(random.nextInt(4));
    } else if (expected.contains("URI")) {
      return "sip:s" + random.nextInt(3) + "@example.org";
    } else if (parameter.type().absent() instanceof Boolean) {
      return random.nextBoolean();
    }
    return parameter.type().absent() instanceof Integer
        ? 1 + random.nextInt(200)
        : "<Müller & \"李\"> " + random.nextInt(3);
  }

  private static Map<String, Object> entry(Parameter<?> parameter, String first, Random random) {
    Map<String, Object> entry = new HashMap<>();
    parameter.fields().stream()
        .filter(f -> random.nextBoolean())
        .forEach(f -> entry.put(f.key(), value(f, random)));
    entry.put(parameter.fields().get(0).key(), first);
    return entry;
  }

  @Test
  void anEditKeepsCommentsPrefixesAndExtensions() {
    byte[] before = Fixtures.read("/extended-profile.xml");
    UserProfile wanted =
        patched(
            ProfileXml.parse(before),
            Map.of("groups", List.of("sip:new@example.org", "sip:fire@example.org")));

    String after = new String(ProfileXml.update(before, wanted), UTF_8);

    assertThat(after)
        .contains(
            "<!-- reviewed -->",
            "<v:colour>red</v:colour>",
            "<up:uri-entry>sip:new@example.org</up:uri-entry>");
    assertThat(ProfileXml.update(before, ProfileXml.parse(before))).isSameAs(before);
  }

  @Test
  void readsTheOlderGroupServersAndUpgradesThemOnlyWithTheGroups() {
    byte[] older = Fixtures.read("/older-profile.xml");
    UserProfile profile = ProfileXml.parse(older);
    assertThat(
            profile.get(ProfileCatalogue.GROUPS).stream()
                .map(group -> group.get(EntryFields.GMS_URI)))
        .containsExactly("https://gms1.example.org", "https://gms2.example.org");

    OfficialSchemas.assertValid(
        "user-profile-rel13", ProfileXml.update(older, profile.with(ProfileCatalogue.NAME, "x")));

    UserProfile second =
        profile.with(ProfileCatalogue.GROUPS, profile.get(ProfileCatalogue.GROUPS).subList(1, 2));
    byte[] upgraded = ProfileXml.update(older, second);
    OfficialSchemas.assertValid("user-profile", upgraded);
    assertThat(ProfileXml.parse(upgraded)).isEqualTo(second);
  }

  @Test
  void absentAddressesFallBackToTheListAndThenToTheInitialConfiguration() {
    UeInitialConfiguration initial =
        new UeInitialConfiguration(
            "",
            "",
            "https://idms/token",
            "",
            "https://kms",
            "",
            "",
            "",
            "",
            Optional.empty(),
            Optional.empty());
    UserProfile profile =
        patched(
            newProfile(),
            Map.of(
                "groups", List.of("sip:a@x", Map.of("uri", "sip:b@x", "kms-uri", "https://own")),
                "private-call-list", List.of("sip:bob@x"),
                "private-call-kms-uri", "https://list"));

    UserProfile effective = Fallbacks.apply(profile, initial);

    List<Values> groups = effective.get(ProfileCatalogue.GROUPS);
    assertThat(effective.get(ProfileCatalogue.KMS_URI)).isEqualTo("https://kms");
    assertThat(groups.stream().map(g -> g.get(EntryFields.GROUP_KMS_URI)))
        .containsExactly("https://kms", "https://own");
    assertThat(groups.get(0).get(EntryFields.IDMS_URI)).isEqualTo("https://idms/token");
    assertThat(
            effective.get(ProfileCatalogue.PRIVATE_CALL_LIST).get(0).get(EntryFields.USER_KMS_URI))
        .isEqualTo("https://list");
  }

  @Test
  void theCallServerNeverHoldsOffNetworkOrLmrData() {
    UserProfile view =
        patched(newProfile(), Map.of("groups", List.of("sip:a@x"))).view(Entity.SERVER);

    assertThat(view.values().toJson())
        .containsKey("max-affiliations")
        .doesNotContainKeys("lmr-keys", "off-network-groups", "allow-offnetwork");
    assertThatThrownBy(() -> view.get(ProfileCatalogue.GROUPS).get(0).get(EntryFields.GMS_URI))
        .hasMessageContaining("gms-uri");
  }

  static Stream<Object[]> badJson() {
    return Stream.of(
        new Object[] {"alow-regroup", true, "did you mean 'allow-regroup'?"},
        new Object[] {"priority", 256, "priority must be a whole number 0 to 255"},
        new Object[] {"priority", 1.5, "not '1.5'"},
        new Object[] {"enabled", "yes", "true or false"},
        new Object[] {"name", "a\u0000b", "name must be one line"},
        new Object[] {"groups", "sip:a@x", "groups must be a list"},
        new Object[] {"groups", List.of("fire"), "groups.uri must be a URI"},
        new Object[] {"groups", List.of("sip:a@x", "sip:a@X"), "twice"},
        new Object[] {
          "groups",
          List.of(Map.of("url", "sip:a@x")),
          "unknown key 'groups.url'; did you mean 'uri'?"
        },
        new Object[] {"groups", List.of(Map.of()), "needs its uri"});
  }

  @ParameterizedTest
  @MethodSource("badJson")
  void namesWhatIsWrongWithAValue(String key, Object value, String message) {
    assertThatThrownBy(() -> patched(newProfile(), Map.of(key, value)))
        .isInstanceOf(InvalidValueException.class)
        .hasMessageContaining(message);
  }
}
