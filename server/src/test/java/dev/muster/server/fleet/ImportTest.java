package dev.muster.server.fleet;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.muster.testkit.Web;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;

class ImportTest extends FleetTest {
  @Test
  void aDryRunShowsWhatTheImportThenDoes() throws Exception {
    admin.put(API + "groups/fire", "{}").is(201);
    byte[] file =
        """
        Crew list;;;

        Groups;PRIORITY; Display  Name ;name;Template;Allow Regroup;organisation;private call list;emergency-group
        "fire, north";5.0;"Müller, ""Jo\"\"";jo;Responder;x;City Fire;17;fire
        fire;7,0;李明;17.0;;FALSE;City Fire;;
        """
            .getBytes(StandardCharsets.UTF_16);
    Map<String, String> before = state();

    Web.Answer preview = upload(admin, "?dryRun=true&createGroups=true", file);

    assertThat(counts(preview)).containsExactly(2, 0, 0);
    assertThat(preview.json().path("activations")).isEmpty();
    assertThat(state()).isEqualTo(before);
    JsonNode applied = upload(admin, "?createGroups=true&name=crew.csv", file).is(200).json();
    assertThat(applied.path("changes")).isEqualTo(preview.json().path("changes"));
    assertThat(
            Stream.of("display-name", "priority", "allow-regroup", "allow-offnetwork")
                .map(key -> profile("jo").path(key).asText()))
        .containsExactly("Müller, \"Jo\"", "5", "true", "true");
    assertThat(profile("jo").at("/private-call-list/0/uri").asText())
        .isEqualTo("sip:17@example.org");
    assertThat(List.of(members("fire"), members("north")))
        .containsExactly(List.of("jo", "17"), List.of("jo"));
    assertThat(get("change-sets").at("/0/title").asText()).isEqualTo("Import of crew.csv");
    assertThat(counts(upload(admin, "", file))).containsExactly(0, 0, 2);
    // What the server holds in memory is what the documents say.
    JsonNode cached = profile("jo");
    restart();
    assertThat(profile("jo")).isEqualTo(cached);
    assertValidDocuments();
  }

  @Test
  void everyFaultIsReportedAtOnceAndNothingIsApplied() throws Exception {
    admin.put(API + "groups/police", "{}").is(201);
    Map<String, String> before = state();

    Web.Answer report =
        upload(
                admin,
                """
        name,Priorty,template,groups,allow-regroup,priority,password
        good,,,,,,
        bad,,respnder,polise,yse,256,
        Good,,,,,,
        a b,,,,,,
        ,,,,,1,
        wide,,,,,,,extra
        """)
            .is(422, "nothing is applied");

    List<String> errors =
        report
            .json()
            .path("errors")
            .valueStream()
            .map(
                error ->
                    error.path("row")
                        + " "
                        + error.path("column").asText()
                        + " "
                        + error.path("message").asText())
            .toList();
    assertThat(errors)
        .zipSatisfy(
            List.of(
                "1 Priorty .*'priority'.*",
                "1 password .*activation link",
                "3 template .*'responder'.*",
                "3 groups .*'police'.*",
                "3 priority .*0 to 255.*",
                "3 allow-regroup .*'yes'.*",
                "4 name duplicate.*row 2.*",
                "5 name a user name.*",
                "6 name .*missing",
                "7 null .*'extra'.*"),
            (error, pattern) -> assertThat(error).matches(pattern));
    assertThat(state()).isEqualTo(before);
    upload(admin, "name,groups\n").is(422, "no rows");
    upload(admin, "").is(400, "errors");
  }

  @Test
  void cellsKeepEmptyOrInherit() {
    admin.put(API + "groups/a", "{}").is(201);
    admin.put(API + "groups/b", "{}").is(201);
    upload(
            admin,
            "name,template,groups,priority,aliases,participant-type,implicit-affiliations\nkim,supervisor,a;b,1,K1;K2,chief,a")
        .is(200);

    assertThat(
            counts(
                upload(
                    admin,
                    "name,template,groups,priority,aliases,participant-type\nkim,,b,(template),(none),")))
        .containsExactly(0, 1, 0);

    assertThat(
            Stream.of("priority", "aliases", "participant-type", "implicit-affiliations")
                .map(key -> profile("kim").path(key).toString()))
        .containsExactly("100", "[]", "\"chief\"", "[]");
    assertThat(List.of(members("a"), members("b"))).containsExactly(List.of(), List.of("kim"));
  }

  @Test
  void anExportImportsWithoutAChangeAndRebuildsItsUsers() throws Exception {
    admin.put(API + "groups/x.1", "{'organization':'Odd'}").is(201);
    admin
        .put(
            API + "users/007",
            "{'displayName':'=1+1','organization':'Odd','template':'dispatcher','mcpttId':'tel:+1555','status':'temporarily-disabled'}")
        .is(201);
    admin.patch(API + "groups/x.1", "{'members':['007']}").is(200);
    admin.put(API + "groups/sip:x,y@example.org", "{'members':['007']}").is(201);
    admin.patch(API + "service?organization=~~", "{'floor-queue-depth':2}").is(200);
    assertThat(newest("kind=configuration").path("subject").asText()).contains("~~");
    admin
        .patch(
            API + "users/007/profiles/1",
            """
        {'name':'-1','aliases':['a;b','[c',' 5.0'],'participant-type':null,'service-area':['1,1 1,2 2,2'],'priority':0,
         'private-call-list':[{'uri':'sip:b@example.org','presentation-priority':3}],'presence-list':['tel:+1','sip:q@r'],
         'emergency-group':{'uri':'sip:x.1@example.org'},'emergency-alert-group':null,'user-info-id':'000000000123'}""")
        .is(200);
    admin.put(API + "users/007/profiles/2", "{'priority':9}").is(201);
    admin.patch(API + "users/admin/profiles/1", "{'name':'Pasted\\u00a0'}").is(200);
    Map<String, String> before = state();
    JsonNode profile = profile("007");

    for (String file : List.of("users.csv", "users.xlsx", "documents.zip")) {
      Web.Answer report = upload(admin, "", admin.get(API + "exports/" + file).is(200).bytes());
      assertThat(report.is(200).json().path("changes")).as(file).isEmpty();
    }

    assertThat(state()).isEqualTo(before);
    byte[] sheet = admin.get(API + "exports/users.csv?organization=Odd").is(200, "'=1+1").bytes();
    admin.delete(API + "users/007").is(204);
    assertThat(counts(upload(admin, "", sheet))).containsExactly(1, 0, 0);
    assertThat(profile("007")).isEqualTo(profile);
  }

  @Test
  void anArchiveOfAnotherVendorCreatesUsersAndGroups() throws Exception {
    Person model = person();
    admin.put(API + "groups/model", "{'members':['" + model.name() + "']}").is(201);
    String profile =
        admin.get(model.xcap(1)).text().replace(model.name(), "zoe").replace("UTF-8", "UTF-16")
            + "<!-- theirs -->";
    String group =
        admin
            .get(API + "groups/model/document")
            .is(200)
            .text()
            .replace(model.name(), "zoe")
            .replace("sip:model", "sip:theirs");
    Map<String, byte[]> files =
        new TreeMap<>(
            Map.of(
                "a/Gruppe.XML",
                group.getBytes(UTF_8),
                "b\\\\zoe.xml",
                profile.getBytes(StandardCharsets.UTF_16),
                "__MACOSX/._b",
                new byte[] {1},
                "broken.xml",
                "<a>".getBytes(UTF_8)));

    upload(admin, "", zip(files)).is(422, "broken.xml");
    admin.get(API + "users/zoe").is(404);
    files.remove("broken.xml");
    assertThat(counts(upload(admin, "?dryRun=true", zip(files)))).containsExactly(2, 0, 0);
    upload(admin, "", zip(files)).is(200, "activate?token=");

    admin.get(API + "users/zoe/profiles/1/document").is(200, "<!-- theirs -->");
    assertThat(members("theirs")).containsExactly("zoe");
    upload(admin, "", zip(Map.of())).is(422, "no documents");
    upload(admin, "", Arrays.copyOf(zip(files), 300)).is(400);
  }

  private static byte[] zip(Map<String, byte[]> files) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
      for (Map.Entry<String, byte[]> file : files.entrySet()) {
        zip.putNextEntry(new ZipEntry(file.getKey()));
        zip.write(file.getValue());
      }
    }
    return bytes.toByteArray();
  }

  @Test
  void anOrganisationImportsOnlyWithinItself() throws Exception {
    Web rail = person("Rail", "organization-administrator").web();
    Person provider = person("Rail", "provider-administrator");
    Person other = person("Fire", "user");
    admin.put(API + "groups/others", "{'organization':'Fire'}").is(201);
    Map<String, String> before = state();

    for (String sheet :
        List.of(
            "name,priority\n" + other.name() + ",0",
            "name,organization\nnew,Fire",
            "name,role\nnew,auditor",
            "name,groups\nnew,others",
            "name,max-affiliations\nnew,99",
            "name,mcptt-id\nnew,sip:chief@example.org",
            "name,status\n" + provider.name() + ",permanently disabled")) {
      assertThat(upload(rail, sheet).is(422).json().path("errors").path(0).path("row").asInt())
          .as(sheet)
          .isEqualTo(2);
    }
    upload(rail, "", admin.get(API + "exports/documents.zip").bytes())
        .is(422, "outside your organisation");
    rail.get(API + "exports/users.csv?organization=Fire").is(403);

    assertThat(state()).isEqualTo(before);
    assertThat(files(rail.get(API + "exports/documents.zip").bytes())).hasSize(2);
    assertThat(counts(upload(rail, "", rail.get(API + "exports/users.xlsx").bytes())))
        .containsExactly(0, 0, 2);
    upload(rail, "name,template\ndriver,dispatcher").is(200);
    assertThat(get("users/driver").path("organization").asText()).isEqualTo("Rail");
  }

  @Test
  void anImportInTheBackgroundTellsItsOwnerHowFarItIs() {
    String id =
        upload(admin.with("Prefer", "respond-async"), "name\nlate1\nlate2")
            .is(202)
            .json()
            .path("id")
            .asText();

    JsonNode job =
        await()
            .pollDelay(Duration.ZERO)
            .until(() -> get("imports/" + id), now -> now.path("state").asText().equals("done"));

    assertThat(
            Stream.of("/done", "/total", "/status", "/result/created")
                .map(at -> job.at(at).asInt()))
        .containsExactly(2, 2, 200, 2);
    person("Fire", "provider-administrator").web().get(API + "imports/" + id).is(404);
  }

  @Test
  void anActivationLinkWorksOnceAndOnlyForTheAccountAsItWas() {
    List<Web> links =
        upload(admin, "name\nfirst\npromoted\nslow")
            .is(200)
            .json()
            .path("activations")
            .findValuesAsText("url")
            .stream()
            .map(url -> web.as(Web.find("token=(.*)", url)))
            .toList();

    links.get(0).get(API + "activation").is(200, "first");
    links.get(0).put(API + "activation", "{'password':'short'}").is(400, "8 characters");
    links.get(0).put(API + "activation", "{'password':'long enough'}").is(204);

    assertThat(web.token("first", "long enough", Web.USER_SCOPE)).isNotEmpty();
    links.get(0).put(API + "activation", "{'password':'once again'}").is(401);
    admin.put(API + "users/promoted", "{'role':'provider-administrator'}").is(200);
    links.get(1).get(API + "activation").is(401);
    clock.advance(Duration.ofDays(14));
    links.get(2).get(API + "activation").is(401, "expired");
  }

  @Test
  void aSlipOfCaseOrSpacingMakesNoTwinAndAWrongNameHidesNoOtherFault() {
    upload(
            admin,
            "?createGroups=true",
            "name,organization,groups\nsam,Coast Guard,boats".getBytes(UTF_8))
        .is(200);

    Web.Answer report =
        upload(
            admin,
            "?createGroups=true",
            "name,organization,groups,max-affiliations\nSam,coast  guard,Boats,1.000"
                .getBytes(UTF_8));

    assertThat(report.is(422).json().path("errors").findValuesAsText("message"))
        .zipSatisfy(
            List.of("mean 'sam'", "mean 'Coast Guard'", "mean 'boats'", "'1.000'"),
            (error, part) -> assertThat(error).contains(part));
  }

  @Test
  void aNumberThatGrewAFractionIsTheSameInEveryColumnUnlessMarkedAsText() {
    admin.put(API + "templates/3", "{}").is(201);
    upload(
            admin,
            "name,display name,organization,template,aliases,profile name\n41,41,12,3,410,'2.0")
        .is(200);

    assertThat(
            counts(
                upload(
                    admin,
                    "name,display name,organization,template,aliases\n41.0,41.0,12.0,3.0,410.0")))
        .containsExactly(0, 0, 1);
    assertThat(profile("41").path("name").asText()).isEqualTo("2.0");
  }

  @Test
  void aCellIsNotTakenForWhatItOnlyResembles() {
    Web.Answer report =
        upload(admin, "name,status,allow-regroup,emergency-group\npat,disabled,ja,admin\nTotal");

    assertThat(report.is(422, "row of totals", "no group 'admin'").json().path("errors"))
        .hasSize(4);
    assertThat(report.text()).doesNotContain("mean 'enabled'", "mean 'no'");

    upload(
            admin,
            "name,priority,max-affiliations,emergency-private-recipient\npat,2.0E+01,１２,admin")
        .is(200);
    upload(admin, "name,emergency-private-recipient\npat,LocallyDetermined").is(200);
    assertThat(
            Stream.of("/priority", "/max-affiliations", "/emergency-private-recipient/mode")
                .map(at -> profile("pat").at(at).asText()))
        .containsExactly("20", "12", "LocallyDetermined");
  }
}
