package dev.muster.server.migration;

import static org.assertj.core.api.Assertions.assertThat;

import dev.muster.server.Handset;
import dev.muster.testkit.PostgreSqlServer;
import dev.muster.testkit.SipBodies;
import dev.muster.testkit.SipPeer;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jdbi.v3.core.Jdbi;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIf;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** How a visit follows changes, and how it ends. Both systems are on PostgreSQL. */
@EnabledIf("dev.muster.testkit.PostgreSqlServer#isInstalled")
class VisitLifeTest extends TwoSystems {
  private PostgreSqlServer postgres;

  @Override
  String database(String name) throws IOException {
    if (postgres == null) {
      postgres = PostgreSqlServer.quick();
    }
    Jdbi.create(postgres.url("postgres"))
        .useHandle(handle -> handle.execute("CREATE DATABASE " + name));
    return postgres.url(name);
  }

  @AfterAll
  @Override
  void stop() throws IOException {
    super.stop();
    postgres.close();
  }

  private boolean has(Crew crew, int index, String text) {
    return county.admin.get(crew.there(index)).text().contains(text);
  }

  @ParameterizedTest
  @ValueSource(strings = {"home", "partner"})
  void aChangeOnEitherSideReachesTheDevice(String procedure) throws IOException {
    Crew crew = crew("'priority':200");
    String token = migrate(crew, procedure);
    SipPeer device = peer();
    SipBodies.subscribe(device, token, "org.3gpp.mcptt.user-profile/users/" + crew.id() + "/")
        .is(200);
    device.accept("NOTIFY");

    city.admin.patch(crew.api() + "/profiles/1", "{'name':'Relief','allow-regroup':true}").is(200);
    device.accept("NOTIFY");
    county.admin.get(crew.there(1)).is(200, "Relief", "\"allow-regroup\":false");

    terms("'maxPriority':30");
    county.admin.get(crew.there(1)).is(200, "\"priority\":30");
    device.accept("NOTIFY");
    county
        .web
        .as(token)
        .get("/xcap-root/org.openmobilealliance.groups/global/byGroupID/" + AID)
        .is(403);
    until(
        () ->
            city.admin
                .get(
                    "/xcap-root/org.3gpp.mcptt.user-profile/users/"
                        + crew.id()
                        + "/migration/example.org/mcptt-user-profile-1.xml")
                .text()
                .contains(procedure.equals("home") ? "<Priority>30<" : "no document"));

    city.admin.put(crew.api() + "/profiles/2", "{'name':'Other'}").is(201);
    city.admin.put(crew.permit(), "{'profile':2}").is(200);
    until(() -> has(crew, 2, "Other"));
    county.admin.get(crew.there(1)).is(404);
    until(
        () ->
            !(city.visits(crew.name()) + " " + county.visits(crew.name()))
                .contains("\"pending\":true"));
    assertThat(county.history(crew.id())).containsOnlyOnce("began");
  }

  Stream<Arguments> endings() {
    return Stream.<Map.Entry<String, Consumer<Crew>>>of(
            Map.entry("may not migrate", crew -> city.admin.delete(crew.permit()).is(204)),
            Map.entry(
                "disabled at home",
                crew -> city.admin.put(crew.api(), "{'status':'temporarily-disabled'}").is(200)),
            Map.entry("deleted at home", crew -> city.admin.delete(crew.api()).is(204)),
            Map.entry(
                "signed out at home",
                crew -> city.admin.put(crew.api(), "{'password':'another one'}").is(200)),
            Map.entry(
                "disabled or deleted",
                crew -> city.admin.patch(crew.api() + "/profiles/1", "{'enabled':false}").is(200)),
            Map.entry(
                "returned home",
                crew -> city.post(crew.token(), "returns", "{'partner':'example.org'}").is(204)),
            Map.entry(
                "is not permitted",
                crew -> city.partner(county.domain, county.url, "'procedures':[]").is(200)),
            Map.entry(
                "must be kept",
                crew ->
                    city.partner(
                            county.domain,
                            county.url,
                            "'returned':{'mustKeep':['allow-private-call']}")
                        .is(200)),
            Map.entry("was added", crew -> terms("'set':{'allow-regroup':true}")),
            Map.entry("does not admit", crew -> terms("'refuse':['" + crew.id() + "']")),
            Map.entry(
                "removed the visitor",
                crew -> county.admin.delete("/api/v1/users/" + crew.id()).is(204)),
            Map.entry(
                "has disabled the visitor",
                crew -> {
                  county
                      .admin
                      .put("/api/v1/users/" + crew.id(), "{'status':'permanently-disabled'}")
                      .is(200);
                  county.admin.delete("/api/v1/users/" + crew.id()).is(204);
                }),
            Map.entry(
                "has removed example.org",
                crew -> city.admin.delete("/api/v1/partners/example.org").is(204)),
            Map.entry(
                "has removed city.example",
                crew -> county.admin.delete("/api/v1/partners/city.example").is(204)))
        .map(ending -> Arguments.of(ending.getKey(), ending.getValue()));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("endings")
  void theVisitEndsOnBothSidesWithItsReason(String reason, Consumer<Crew> ending)
      throws IOException {
    Crew crew = crew("");
    String token = migrate(crew, "home");
    Handset visitor = handset(crew, token, 1);

    ending.accept(crew);

    assertGone(crew, token);
    visitor.affiliate("aid").is(404, "141");
    assertThat(List.of(city.history(crew.name()), county.history(crew.id())))
        .allSatisfy(history -> assertThat(history).contains("ended", reason));
  }

  @Test
  void oneDeviceLeavesAndTheOtherStays() throws IOException {
    Crew radio = crew("");
    List<Crew> devices =
        Stream.concat(
                Stream.of(radio),
                Stream.generate(
                        () ->
                            new Crew(
                                radio.name(), city.web.token(radio.name(), Site.PASSWORD, SCOPE)))
                    .limit(2))
            .toList();
    List<String> tokens = devices.stream().map(device -> migrate(device, "home")).toList();
    SipBodies.authorise(
            closeLater(SipPeer.open("TCP", city.server.sipPort())), devices.get(1).token(), 2, null)
        .is(200);
    Handset staying = handset(radio, tokens.get(0), 1);

    city.admin
        .put(radio.api() + "/devices/" + SipBodies.client(2), "{'status':'permanently-disabled'}")
        .is(204);
    until(() -> county.post(tokens.get(1), "profile-requests", "{'service':'x'}").status() == 401);
    county.post(tokens.get(2), "returns", "{}").is(204);
    city.post(devices.get(2).token(), "returns", "{'partner':'example.org'}").is(204);

    county.post(tokens.get(2), "returns", "{}").is(401);
    staying.affiliate("aid").is(200);
    assertThat(List.of(city, county))
        .allSatisfy(site -> assertThat(site.visits(radio.name())).hasSize(1));
  }

  @Test
  void aVisitorWhomThePartnerDisabledCannotComeAgain() {
    Crew crew = crew("");
    migrate(crew, "home");
    county.admin.put("/api/v1/users/" + crew.id(), "{'status':'temporarily-disabled'}").is(200);
    city.post(crew.token(), "returns", "{'partner':'example.org'}").is(204);
    until(() -> county.visits(crew.name()).isEmpty());

    county.present(assertion(crew), SCOPE).is(400, "has disabled");
    county.admin.delete("/api/v1/users/" + crew.id()).is(204);
    migrate(crew, "home");
  }

  @Test
  void whatIsPendingSurvivesARestartOfBoth() {
    List<Crew> crews = List.of(crew(""), crew(""), crew(""));
    migrate(crews.get(0), "home");
    migrate(crews.get(1), "partner");
    String token = migrate(crews.get(2), "partner");
    county.close();
    crews.forEach(
        crew -> city.admin.patch(crew.api() + "/profiles/1", "{'name':'Changed'}").is(200));
    city.admin.delete(crews.get(2).permit()).is(204);
    assertThat(city.visits(crews.get(0).name()))
        .singleElement()
        .asString()
        .contains("\"pending\":true");
    until(() -> city.admin.get("/api/v1/partners").text().contains("cannot reach example.org"));
    request(crews.get(0), null, "home", "mcptt").is(503, "cannot reach example.org");

    city.close();
    city.startAgain();
    county.startAgain();

    inTime(() -> has(crews.get(0), 1, "Changed") && has(crews.get(1), 1, "Changed"));
    assertGone(crews.get(2), token);
  }

  @Test
  void aVisitorWorksWithoutHomeUntilTheGracePeriodEndsOrLongerInAnEmergency() throws IOException {
    terms(TERMS + ",'gracePeriod':'PT15M'");
    Crew crew = crew("");
    Crew inTrouble = crew("");
    String token = migrate(crew, "partner");
    Handset trapped = handset(inTrouble, migrate(inTrouble, "home"), 2);
    trapped.message(SipBodies.requestUri(AID) + Handset.flag("alert-ind", true)).is(200);
    city.close();
    try {
      clock.advance(Duration.ofMinutes(10));
      until(
          () -> county.admin.get("/api/v1/partners").text().contains("cannot reach city.example"));
      request(crew, token, "partner", "mcptt").is(200, AID);
      handset(crew, token, 1).affiliate("aid").is(200);

      clock.advance(Duration.ofMinutes(5));
      inTime(() -> county.visits(crew.name()).isEmpty());
      assertThat(county.visits(inTrouble.name())).hasSize(1);
    } finally {
      city.startAgain();
    }
    inTime(() -> city.visits(crew.name()).isEmpty());
    assertThat(county.history(crew.id())).contains("unreachable for longer than PT15M");
    county.admin.delete("/api/v1/users/" + inTrouble.id()).is(204);
  }

  @Test
  void aSystemThatMissedItsRemovalLearnsOfItAtItsNextCheck() {
    Crew crew = crew("");
    String token = migrate(crew, "home");
    city.partner(county.domain, "http://127.0.0.1:1", "").is(200);
    city.admin.delete("/api/v1/partners/example.org").is(204);
    assertThat(county.visits(crew.name())).hasSize(1);

    inTime(() -> county.visits(crew.name()).isEmpty());

    assertGone(crew, token);
  }

  @Test
  void aSignInWithoutAVisitAndAVisitWithoutASignInAreSweptAway() {
    Crew signedIn = crew("");
    Crew neverCame = crew("");
    Crew working = crew("");
    arrive(signedIn);
    request(neverCame, null, "home", "mcptt").is(200);
    migrate(working, "home");

    clock.advance(Duration.ofMinutes(61));
    Stream.of(city, county).forEach(Site::signInAsAdministrator);

    inTime(() -> city.visits(neverCame.name()).isEmpty());
    county.admin.get("/api/v1/users/" + signedIn.id()).is(404);
    assertThat(county.visits(working.name())).hasSize(1);
  }
}
