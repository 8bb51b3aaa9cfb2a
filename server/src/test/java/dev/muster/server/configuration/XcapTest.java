package dev.muster.server.configuration;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.muster.protocol.xcap.DocumentSet;
import dev.muster.server.SystemTest;
import dev.muster.testkit.OfficialSchemas;
import dev.muster.testkit.Outside;
import dev.muster.testkit.Programs;
import dev.muster.testkit.Web;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Function;
import org.junit.jupiter.api.Test;

class XcapTest extends SystemTest {
  private static final String ELEMENT = "application/xcap-el+xml";
  private static final String ATTRIBUTE = "application/xcap-att+xml";
  private static final String POLICY = "?xmlns(p=urn:ietf:params:xml:ns:common-policy)";
  private static final String UE = "urn:uuid:00000000-0000-4000-8000-00000000000a";

  @Test
  void everyGeneratedDocumentFitsTheOfficialSchemas() throws Exception {
    Person alice = person();
    Map<String, String> drivers =
        Map.of(
            alice.sel(1),
            "user-profile",
            "org.3gpp.mcptt.ue-init-config/users/sip:" + UE + "/" + UE,
            "ue-init-config",
            "org.3gpp.mcptt.ue-config/users/" + alice.id() + "/" + UE,
            "ue-config",
            "org.3gpp.mcptt.service-config/global/service-config.xml",
            "service-config",
            "xcap-caps/global/index",
            "xcap",
            "org.openmobilealliance.xcap-directory/users/" + alice.id() + "/directory.xml",
            "xcap");
    for (Map.Entry<String, String> one : drivers.entrySet()) {
      byte[] document = alice.web().get("/xcap-root/" + one.getKey()).is(200).bytes();
      OfficialSchemas.assertValid(one.getValue(), document);
      Path file = Files.write(folder.resolve("document.xml"), document);
      String schema = OfficialSchemas.driver(one.getValue()).toString();
      Programs.Result lint =
          Programs.run(
              Outside.tool("xmllint"), "--nonet", "--noout", "--schema", schema, file.toString());
      assertThat(lint.status()).as(lint.output()).isZero();
    }
  }

  @Test
  void thePathsThatRealClientsUseAllWork() {
    Person alice = person();
    String etag = alice.web().get(alice.xcap(1)).etag();
    for (String path :
        List.of(
            alice.profiles() + "mcptt-user-profile.xml",
            alice.profiles() + "mcptt-user-profile",
            alice.sel(1).replace(":", "%3A").replace("@", "%40"),
            alice.sel(1).replace("example.org", "EXAMPLE.ORG"))) {
      assertThat(alice.web().get("/xcap-root/" + path).is(200).etag()).isEqualTo(etag);
    }
    web.get("/xcap-root/org.3gpp.mcptt.ue-init-config/users/" + UE + "/" + UE)
        .is(200, "/idms/authorize");
    for (String path :
        List.of(
            "ue-config/users/" + UE + "/" + UE,
            "ue-config/users/" + alice.id() + "/mcptt-ue-configuration.xml",
            "service-config/global/Fire/service-config.xml")) {
      alice.web().get("/xcap-root/org.3gpp.mcptt." + path).is(200);
      web.get("/xcap-root/org.3gpp.mcptt." + path).is(401);
    }
    admin.put("/api/v1/users/phone", "{'mcpttId':'tel:+1-555-0100'}").is(201);
    admin
        .get("/xcap-root/org.3gpp.mcptt.user-profile/users/tel:+15550100/mcptt-user-profile-1.xml")
        .is(200);
    admin.get("/xcap-root/nonsense/global/index").is(404, "invalid application id");
  }

  @Test
  void oneRequestGetsAllProfilesAndAnotherTheEnabledOnes() {
    Person alice = person();
    admin.put(alice.api(2), "{'name':'Night'}").is(201);
    admin.put(alice.api(10), "{'name':'Old','enabled':false}").is(201);

    assertThat(
            DocumentSet.parse(alice.web().get("/xcap-root/" + alice.profiles()).is(200).bytes())
                .members())
        .extracting(DocumentSet.Member::sel)
        .containsExactly(alice.sel(1), alice.sel(2), alice.sel(10));
    assertThat(alice.web().get("/xcap-root/" + alice.profiles() + "enabled-profiles.xml").text())
        .contains("index=\"2\" name=\"Night\"")
        .doesNotContain("Old");
  }

  @Test
  void conditionalRequestsFollowTheEtag() {
    Person alice = person();
    Web.Answer read = alice.web().get(alice.xcap(1));
    String renamed = read.text().replace("Profile 1", "Crew");

    alice.web().with("If-None-Match", read.header("ETag")).get(alice.xcap(1)).is(304);
    alice.web().with("If-None-Match", "*").put(alice.xcap(1), PROFILE_TYPE, renamed).is(412);
    assertThat(alice.web().put(alice.xcap(1), PROFILE_TYPE, read.text()).is(200).etag())
        .isEqualTo(read.etag());
    Web unquoted = alice.web().with("If-Match", read.etag());
    assertThat(unquoted.put(alice.xcap(1), PROFILE_TYPE, renamed).is(200).etag())
        .isNotEqualTo(read.etag());
    unquoted.put(alice.xcap(1), PROFILE_TYPE, read.text()).is(412, "has changed");
    admin.with("If-Match", "*").put(alice.xcap(2), PROFILE_TYPE, renamed).is(412, "does not exist");
    assertThat(alice.web().get(alice.xcap(1)).text()).isEqualTo(renamed);
  }

  @Test
  void nodesAreReadWrittenAndDeleted() {
    Person alice = person();
    String aliases = alice.node("/Common/UserAlias");
    admin
        .put(aliases, ELEMENT, "<UserAlias><!-- kept --><alias-entry>b</alias-entry></UserAlias>")
        .is(201);
    admin.put(aliases + "/alias-entry[2]", ELEMENT, "<alias-entry>c</alias-entry>").is(201);
    admin
        .put(
            aliases + "/alias-entry[1][@index=\"x/y\"]",
            ELEMENT,
            "<alias-entry index='x/y'>a</alias-entry>")
        .is(201);
    admin.put(aliases + "/alias-entry[3]/@index", ATTRIBUTE, "\"z\"").is(201);
    admin.put(aliases + "/*[3]/@index", ATTRIBUTE, "a&amp;b").is(200);

    assertThat(admin.get(alice.api(1)).json().path("aliases").toString())
        .isEqualTo("[\"a\",\"b\",\"c\"]");
    assertThat(admin.get(aliases + "/alias-entry[3]/@index").is(200).text()).isEqualTo("a&amp;b");
    assertThat(admin.get(aliases).is(200, "<!-- kept -->").header("Content-Type"))
        .isEqualTo(ELEMENT);
    admin.get(alice.node("/p:ruleset/namespace::*" + POLICY)).is(200, "<cp:ruleset", "xmlns:cp=");
    admin.get(aliases + "/alias-entry").is(404);
    admin.get(alice.node("/p:ruleset")).is(400, "unbound");
    admin.get(alice.node("/Common[")).is(400);

    conflict(admin.delete(aliases + "/alias-entry[1]"), "cannot-delete");
    admin.delete(aliases + "/alias-entry[3]/@index").is(200);
    admin.delete(aliases + "/alias-entry[3]").is(200);
    admin.delete(aliases + "/alias-entry[3]").is(404);
  }

  @Test
  void badNodeWritesGetTheErrorsOfTheRfc() {
    Person alice = person();
    String etag = admin.get(alice.xcap(1)).etag();
    String name = alice.node("/ProfileName");

    conflict(admin.put(name, ELEMENT, "<ProfileName>"), "not-xml-frag");
    conflict(admin.put(name, ELEMENT, "<a/><b/>"), "not-xml-frag");
    conflict(admin.put(name, ELEMENT, "<Name>x</Name>"), "cannot-insert");
    conflict(admin.put(name + "[3]", ELEMENT, "<ProfileName/>"), "cannot-insert");
    conflict(admin.put(name + "/@index", ATTRIBUTE, "<"), "not-xml-att-value");
    conflict(admin.put(alice.node("/Nowhere/x"), ELEMENT, "<x/>"), "no-parent");
    conflict(
        admin.put(alice.node("/Status"), ELEMENT, "<Status>maybe</Status>"),
        "schema-validation-error");
    conflict(admin.delete(alice.node("/Status")), "constraint-failure");
    admin.put(name, "text/xml", "<ProfileName/>").is(415, ELEMENT);
    admin.put(alice.node("/namespace::*"), ELEMENT, "<x/>").is(405);
    admin.post(alice.xcap(1)).is(405);

    assertThat(admin.get(alice.xcap(1)).etag()).isEqualTo(etag);
  }

  @Test
  void badDocumentsAreRefusedByNameAndNothingIsStored() {
    Person alice = person();
    Web.Answer before = admin.get(alice.xcap(1));
    String good = before.text();
    Function<String, Web.Answer> put = text -> admin.put(alice.xcap(1), PROFILE_TYPE, text);

    conflict(put.apply(good.substring(0, 500)), "not-well-formed");
    conflict(
        put.apply(good.replace("?>", "?><!DOCTYPE x [<!ENTITY e 'e'>]>")),
        "not-well-formed",
        "DTD");
    conflict(put.apply("<a>".repeat(5000) + "</a>".repeat(5000)), "not-well-formed", "depth");
    conflict(
        admin.send(
            "PUT",
            alice.xcap(1),
            PROFILE_TYPE,
            good.replace("Profile 1", "Équipe").getBytes(ISO_8859_1)),
        "not-utf-8");
    conflict(
        put.apply(good.replace("<Priority>0", "<Priority>256")), "Priority value out of range");
    conflict(
        put.apply(good.replace(alice.id(), "sip:other@example.org")), "Wrong User Profile URI");
    conflict(admin.put(alice.xcap(2), PROFILE_TYPE, good), "does not comply with the format");
    put.apply(good + " ".repeat(1 << 20)).is(413, "limit");
    admin.put(alice.xcap(1), "application/xml", good).is(415, PROFILE_TYPE);

    assertThat(admin.get(alice.xcap(1)).etag()).isEqualTo(before.etag());
  }

  @Test
  void aByteOrderMarkCrlfAndExtensionsAreStoredAsGiven() {
    Person alice = person();
    String text =
        "\uFEFF"
            + admin
                .get(alice.xcap(1))
                .text()
                .replace("\n", "\r\n")
                .replace("<cp:actions>", "<cp:actions><allow-regrop>true</allow-regrop>");

    Web.Answer stored = admin.put(alice.xcap(1), PROFILE_TYPE + "; charset=UTF-8", text).is(200);

    assertThat(stored.header("Warning")).contains("allow-regrop", "did you mean 'allow-regroup'");
    assertThat(admin.get(alice.xcap(1)).text()).isEqualTo(text);
  }

  @Test
  void aUserChangesOnlyWhatAUserOwns() {
    Person alice = person();
    Web own = alice.web();
    String document = own.get(alice.xcap(1)).text();
    String regroup = alice.node("/p:ruleset/p:rule/p:actions/allow-regroup" + POLICY);

    own.put(alice.xcap(1), PROFILE_TYPE, document.replace("<Priority>0", "<Priority>9"))
        .is(403, "priority");
    own.put(regroup, ELEMENT, "<allow-regroup>true</allow-regroup>").is(403, "allow-regroup");
    own.delete(alice.node("/Common/MissionCriticalOrganization")).is(403, "organization");
    own.put(alice.node("/@XUI-URI"), ATTRIBUTE, "sip:boss@example.org").is(403, "mcptt-id");
    own.put(
            alice.xcap(2),
            PROFILE_TYPE,
            document.replace("profile-index=\"1\"", "profile-index=\"2\""))
        .is(403);
    own.delete(alice.xcap(1)).is(403);
    own.delete(alice.node("/OnNetwork")).is(403, "max-affiliations");
    own.delete(regroup).is(403, "allow-regroup");
    own.put(alice.xcap(1), PROFILE_TYPE, document + " ".repeat(600_000)).is(413);
    own.put(alice.node("/ProfileName"), ELEMENT, "<ProfileName>Mine</ProfileName>").is(200);

    assertThat(own.get(alice.xcap(1)).text()).isEqualTo(document.replace("Profile 1", "Mine"));
  }

  @Test
  void rolesStopAtTheirReach() {
    Person alice = person();
    String name = alice.node("/ProfileName");
    String body = "<ProfileName>x</ProfileName>";
    Web chief = person("Fire", "organization-administrator").web();
    Web auditor = person("Audit", "auditor").web();

    for (Web outsider :
        List.of(person().web(), person("Police", "organization-administrator").web())) {
      outsider.get(alice.xcap(1)).is(403);
      outsider.get("/xcap-root/" + alice.profiles()).is(403);
      outsider
          .get(
              "/xcap-root/org.openmobilealliance.xcap-directory/users/"
                  + alice.id()
                  + "/directory.xml")
          .is(403);
      outsider.put(name, ELEMENT, body).is(403);
    }
    auditor.get(alice.xcap(1)).is(200);
    auditor.put(name, ELEMENT, body).is(403, "only reads");
    chief.put(name, ELEMENT, body).is(200);
    chief
        .put(
            alice.node("/OnNetwork/MaxAffiliationsN2"),
            ELEMENT,
            "<MaxAffiliationsN2>99</MaxAffiliationsN2>")
        .is(403, "max-affiliations");
    String service = "/xcap-root/org.3gpp.mcptt.service-config/global/service-config.xml";
    chief
        .put(service, "application/vnd.3gpp.mcptt-service-config+xml", chief.get(service).text())
        .is(403);
  }

  @Test
  void exactlyOneProfileIsPreSelectedAndTheLastOneStays() {
    Person alice = person();
    admin.put(alice.api(2), "{}").is(201);
    admin.put(alice.api(3), "{}").is(201);
    String mark = alice.xcap(3) + "/~~/mcptt-user-profile/Pre-selected-indication";

    alice.web().put(mark, ELEMENT, "<Pre-selected-indication/>").is(201);
    assertThat(marks(alice)).containsExactly(false, false, true);
    conflict(alice.web().delete(mark), "must be pre-selected");
    admin.delete(alice.xcap(3)).is(200);
    assertThat(marks(alice)).containsExactly(true, false);
    admin.delete(alice.xcap(1)).is(200);
    conflict(admin.delete(alice.xcap(2)), "last profile");

    admin.delete(mark.replace("-3.xml", "-2.xml")).is(200);
    admin.put(alice.api(1), "{}").is(201);
    assertThat(marks(alice)).containsExactly(false, true);
  }

  @Test
  void noneOfManySimultaneousEditsIsLost() throws Exception {
    Person alice = person();
    String aliases = alice.node("/Common/UserAlias");
    admin.put(aliases, ELEMENT, "<UserAlias/>").is(201);
    Web.Answer read = admin.get(alice.xcap(1));
    ExecutorService pool = Executors.newFixedThreadPool(8);
    closeLater(pool::shutdown);
    List<Callable<Integer>> rivals = new ArrayList<>();
    List<Callable<Integer>> additions = new ArrayList<>();
    for (int i = 0; i < 16; i++) {
      String id = "n" + i;
      rivals.add(
          () ->
              admin
                  .with("If-Match", read.etag())
                  .put(alice.xcap(1), PROFILE_TYPE, read.text().replace("Profile 1", id))
                  .status());
      additions.add(
          () ->
              admin
                  .put(
                      aliases + "/alias-entry[@index=\"" + id + "\"]",
                      ELEMENT,
                      "<alias-entry index='%s'>%1$s</alias-entry>".formatted(id))
                  .status());
    }

    assertThat(pool.invokeAll(rivals))
        .extracting(one -> one.get())
        .containsOnlyOnce(200)
        .containsOnly(200, 412);
    assertThat(pool.invokeAll(additions)).extracting(one -> one.get()).containsOnly(201);
    assertThat(admin.get(alice.api(1)).json().path("aliases")).hasSize(16);
  }

  private List<Boolean> marks(Person person) {
    return admin
        .get(person.api() + "/profiles")
        .json()
        .valueStream()
        .map(one -> one.path("pre-selected").asBoolean())
        .toList();
  }

  private static void conflict(Web.Answer answer, String... words) {
    assertThat(answer.is(409, words).header("Content-Type"))
        .isEqualTo("application/xcap-error+xml");
    OfficialSchemas.assertValid("xcap", answer.bytes());
  }
}
