package dev.muster.core.document;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.muster.core.Fixtures;
import dev.muster.core.McService;
import dev.muster.core.schema.SimpleType;
import dev.muster.core.xml.InvalidDocumentException;
import dev.muster.core.xml.InvalidDocumentException.Condition;
import dev.muster.core.xml.XmlParser;
import dev.muster.testkit.OfficialSchemas;
import dev.muster.testkit.Outside;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Stream;
import javax.xml.namespace.QName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Muster's own validation against the official schemas of both releases. */
@Execution(ExecutionMode.CONCURRENT)
class SchemaAgreementTest {
  private static final long SEED = Long.getLong("seed", 20261221);
  private static final int ROUNDS = Integer.getInteger("rounds", 1000);

  static Stream<Object[]> documents() {
    List<String> profile =
        List.of(
            "rel19/mcptt-user-profile",
            "rel13/mcptt-user-profile",
            "rel19/ue-init-config",
            "ietf/common-policy");
    List<String> group =
        List.of(
            "rel19/mcptt-group-info",
            "oma/poc_listService-v1_0",
            "oma/xdm_extensions-v1_0",
            "oma/xdm_commonPolicy-v1_0",
            "ietf/resource-lists",
            "ietf/common-policy");
    return Stream.of(
        new Object[] {"group-cims", "group", group},
        new Object[] {"constructed/user-profile-all-rows", "user-profile", profile},
        new Object[] {"user-profile-cims", "user-profile", profile},
        new Object[] {
          "mcvideo-user-profile-cims",
          "mcvideo-user-profile",
          List.of("rel19/mcvideo-user-profile", "ietf/common-policy")
        },
        new Object[] {
          "/mcdata-profile.xml",
          "mcdata-user-profile",
          List.of("rel19/mcdata-user-profile", "ietf/common-policy")
        },
        new Object[] {"/older-profile.xml", "user-profile", profile},
        new Object[] {"/extended-profile.xml", "user-profile", profile},
        new Object[] {
          "ue-init-config-vectorcore", "ue-init-config", List.of("rel19/ue-init-config")
        },
        new Object[] {"ue-config-vectorcore", "ue-config", List.of("rel19/mcptt-ue-config")},
        new Object[] {
          "service-config-vectorcore", "service-config", List.of("rel19/mcptt-service-config")
        });
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("documents")
  void acceptsNoMutationThatBothReleasesReject(String source, String driver, List<String> schemas)
      throws Exception {
    byte[] start = load(source);
    DocumentKind kind = Validator.kindOf(XmlParser.parse(start).root());
    assertThat(accepts(kind, driver, start)).isTrue();

    Mutations mutations = new Mutations(SEED, schemas);
    byte[] current = start;
    int accepted = 0;
    for (int round = 0; round < ROUNDS; round++) {
      byte[] mutated = mutations.mutate(round % 40 == 0 ? start : current);
      if (accepts(kind, driver, mutated)) {
        accepted++;
        current = mutated;
      }
    }
    assertThat(accepted).as("both verdicts occur").isBetween(ROUNDS / 20, ROUNDS * 19 / 20);
  }

  /** Random damage seldom pairs a rare extension with a value that only just breaks it. */
  @ParameterizedTest(name = "{0}")
  @MethodSource("documents")
  void knowsTheTypeOfEveryElementAtAnExtensionPoint(
      String source, String driver, List<String> schemas) throws Exception {
    String text = new String(load(source), UTF_8);
    DocumentKind kind = Validator.kindOf(XmlParser.parse(text).root());
    int end = text.lastIndexOf(kind == DocumentKind.GROUP ? "</list-service>" : "</");
    List<String> values =
        source.contains("cims") || kind != DocumentKind.USER_PROFILE
            ? List.of("", "0", "256", "%zz", "true")
            : List.of("");
    for (QName name : new Mutations(SEED, schemas).names()) {
      for (String value : values) {
        String extension =
            (kind == DocumentKind.GROUP
                    ? "<%s xmlns='%s'>%s</%1$s>"
                    : "<anyExt><%s xmlns='%s'>%s</%1$s></anyExt>")
                .formatted(name.getLocalPart(), name.getNamespaceURI(), value);
        accepts(
            kind,
            driver,
            (text.substring(0, end) + extension + text.substring(end)).getBytes(UTF_8));
      }
    }
  }

  @Test
  void agreesOnEveryOddValueOfAUri() throws Exception {
    String text = new String(Outside.sample("ue-config-vectorcore"), UTF_8);
    Random random = new Random(SEED);
    List<String> parts =
        List.of(
            "a", "1", ":", "/", "//", "?", "#", "@", "[", "]", "%", "%41", " ", "::1", ".", "é");
    List<String> uris = new ArrayList<>(Mutations.values());
    for (int i = 0; i < 2 * ROUNDS; i++) {
      uris.add(
          random
              .ints(1 + random.nextInt(6), 0, parts.size())
              .mapToObj(parts::get)
              .collect(joining()));
    }
    for (String uri : uris) {
      byte[] document = text.replace("sip:fire@ims.example.org", uri).getBytes(UTF_8);
      if (SimpleType.ANY_URI.accepts().test(uri)) {
        assertThat(OfficialSchemas.fault("ue-config", document)).as(uri).isEmpty();
      }
    }
  }

  /** Muster's verdict, after checking it against the oracle in both directions. */
  private static boolean accepts(DocumentKind kind, String driver, byte[] document) {
    Optional<String> fault = OfficialSchemas.fault(driver, document);
    String text = new String(document, UTF_8);
    try {
      Validator.validate(kind, XmlParser.parse(document).root());
    } catch (InvalidDocumentException e) {
      boolean stricterOnPurpose =
          e.getMessage()
              .matches(
                  ".*(xsi:|must be a URI|left out of a group|in <(qoe|schedule|audio|video|message-session)>).*");
      if (e.condition() == Condition.SCHEMA_VALIDATION_ERROR && !stricterOnPurpose) {
        assertThat(fault)
            .as("seed %d: refused with %s:%n%s", SEED, e.getMessage(), text)
            .isPresent();
      }
      return false;
    }
    if (fault.isPresent()) {
      assertThat(
              kind == DocumentKind.GROUP || kind.service() != McService.MCPTT
                  ? fault
                  : OfficialSchemas.fault(driver + "-rel13", document))
          .as("seed %d: accepted despite %s:%n%s", SEED, fault.get(), text)
          .isEmpty();
    }
    return true;
  }

  private static byte[] load(String source) {
    return source.startsWith("/") ? Fixtures.read(source) : Outside.sample(source);
  }
}
