package dev.muster.server.migration;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.nimbusds.jwt.JWTClaimsSet;
import dev.muster.server.migration.ScriptedSystem.Script;
import dev.muster.testkit.OfficialSchemas;
import dev.muster.testkit.SipBodies;
import dev.muster.testkit.Web;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/**
 * Breaks each step of both procedures, with a scripted system as the city's partner or the county's
 * guest.
 */
class ScriptedPartnerTest extends TwoSystems {
  private static final String PROFILE =
      """
      <mcptt-user-profile xmlns="urn:3gpp:mcptt:user-profile:1.0" xmlns:cp="urn:ietf:params:xml:ns:common-policy"
          XUI-URI="%s" user-profile-index="4">
        <Status>true</Status>
        <Common><MCPTT-group-call><Priority>255</Priority></MCPTT-group-call></Common>
        <allow-regroup xmlns="urn:other">true</allow-regroup>
        <cp:ruleset>
          <cp:rule id="a"><cp:actions><allow-private-call>1</allow-private-call></cp:actions></cp:rule>
          <cp:rule id="b"><cp:actions><allow-enable-disable-UE>1</allow-enable-disable-UE>
            <anyExt><allow-request-remote-init-private-call>1</allow-request-remote-init-private-call></anyExt>
          </cp:actions></cp:rule>
          <cp:rule id="c"><cp:conditions><cp:sphere value="x"/></cp:conditions>
            <cp:actions><allow-revoke-transmit>1</allow-revoke-transmit></cp:actions></cp:rule>
        </cp:ruleset>
      </mcptt-user-profile>
      """;

  private ScriptedSystem rail;
  private String guest;

  @BeforeEach
  void script() throws IOException {
    rail = new ScriptedSystem("rail.example", clock);
    guest = "sip:" + newName() + "@rail.example";
    city.partner(rail.domain, rail.url, "").is(201);
    county.partner(rail.domain, rail.url, "'visitors':{" + TERMS + "}").is(201);
    returns(profile -> profile);
    rail.routes.put("acceptances", request -> Script.ok(Map.of("visit", "v1")));
    rail.routes.put(
        "fetches",
        request -> Script.ok(Map.of("user", user(guest), "profile", PROFILE.formatted(guest))));
  }

  @AfterEach
  void part() {
    Stream.of(city, county)
        .forEach(site -> site.admin.delete("/api/v1/partners/rail.example").is(204));
    rail.close();
  }

  private void returns(UnaryOperator<String> modify) {
    rail.routes.put(
        "offers",
        request ->
            Script.ok(
                Map.of("offer", "o1", "profile", modify.apply(request.path("profile").asText()))));
  }

  private Crew traveller() {
    Crew crew = crew("");
    city.admin.put(crew.api() + "/migrations/rail.example", "{}").is(201);
    return crew;
  }

  private Web.Answer toRail(Crew crew) {
    return city.post(crew.token(), "profile-requests", "{'partner':'rail.example'}");
  }

  private static Map<String, Object> user(String id) {
    return Map.of("sub", id, "name", "Guest", "mcptt_id", id);
  }

  private JWTClaimsSet.Builder vouch(JWTClaimsSet.Builder claims, String id) {
    user(id).forEach(claims::claim);
    return claims.claim("sid", "s1").claim("services", List.of("mcptt"));
  }

  private Web.Answer present(JWTClaimsSet.Builder claims) {
    return county.present(rail.sign("JWT", claims), Web.USER_SCOPE);
  }

  private Web.Answer present(String id) {
    return present(vouch(rail.claims(county.domain, 0, 600), id));
  }

  private Web.Answer offer(String id, String profile) {
    return rail.call(county, "offers", Map.of("user", user(id), "profile", profile));
  }

  @Test
  void aBadAnswerAtEitherStepLeavesNoVisitAndARetryCompletes() {
    Crew crew = traveller();
    Map<Script, String> faults =
        Map.of(
            new Script(200, "<html>"),
            "not JSON",
            new Script(200, "{}"),
            "is missing",
            new Script(500, "oops"),
            "HTTP 500",
            new Script(302, "moved"),
            "HTTP 302",
            new Script(200, " ".repeat(3 << 20)),
            "more than");
    for (String route : List.of("offers", "acceptances")) {
      Function<JsonNode, Script> proper = rail.routes.get(route);
      faults.forEach(
          (fault, cause) -> {
            rail.routes.put(route, request -> fault);
            toRail(crew).is(502, "rail.example", cause);
          });
      rail.routes.put(route, proper);
    }
    assertThat(city.visits(crew.name())).isEmpty();
    assertThat(rail.heard).doesNotContain("elsewhere");

    toRail(crew).is(200, crew.id());
    assertThat(city.visits(crew.name())).hasSize(1);
  }

  @Test
  void homeRefusesAProfileThatIsInvalidAnothersOrUnsafe() {
    Crew crew = traveller();
    returns(profile -> profile.replace("<Status>true", "<Status>maybe"));
    toRail(crew).is(502, "not valid", "Status");
    String kms = "<anyExt><m:kms-uri>%s/kms</m:kms-uri></anyExt></Common>";
    String[][] changes = {
      {crew.id(), "sip:mallory@city.example", "mcptt-id must not change"},
      {"<uri-entry>" + crew.id(), "<uri-entry>sip:mallory@city.example", "another user's"},
      {"user-profile-index=\"1", "user-profile-index=\"2", "index must not change"},
      {
        "<allow-force-auto-answer>false",
        "<allow-force-auto-answer>true",
        "allow-force-auto-answer was added"
      },
      {"</Common>", kms.formatted(rail.url + ".invalid"), "foreign server"},
      {
        "</Common>",
        "<anyExt><call-forwarding-target>sip:x@y</call-forwarding-target></anyExt></Common>",
        "new content"
      }
    };
    for (String[] change : changes) {
      returns(profile -> profile.replace(change[0], change[1]));
      toRail(crew).is(403, change[2]);
    }
    assertThat(rail.heard).contains("refusals").doesNotContain("acceptances");

    city.partner(rail.domain, rail.url, "'returned':{'mayAdd':['allow-force-auto-answer']}")
        .is(200);
    returns(
        profile ->
            profile
                .replace(changes[3][0], changes[3][1])
                .replace("</Common>", kms.formatted(rail.url)));
    toRail(crew).is(200);
  }

  @Test
  void aSilentPartnerCostsItsOwnVisitorsFiveSecondsAndOthersNothing() {
    Crew crew = traveller();
    Crew other = crew("");
    rail.routes.put("offers", request -> new Script(0, ""));
    // More than the server has workers.
    List<CompletableFuture<Web.Answer>> waiting =
        Stream.generate(
                () ->
                    CompletableFuture.supplyAsync(
                        () -> city.admin.get(crew.api() + "/migrations/rail.example/preview"),
                        task -> new Thread(task).start()))
            .limit(12)
            .toList();
    until(() -> rail.heard.size() == waiting.size());

    city.admin.get(other.api()).is(200);
    assertThat(waiting).noneMatch(CompletableFuture::isDone);
    migrate(other, "home");

    waiting.forEach(answer -> answer.join().is(504, "rail.example did not answer within 5 s"));
  }

  @Test
  void aPermissionThatEndsInMidProcedureCounts() {
    Crew crew = traveller();
    rail.routes.put(
        "acceptances",
        request -> {
          city.admin.delete(crew.api() + "/migrations/rail.example").is(204);
          return Script.ok(Map.of("visit", "v1"));
        });

    toRail(crew).is(403, "has just ended");

    until(() -> rail.heard.contains("notices"));
    assertThat(city.visits(crew.name())).isEmpty();
  }

  @Test
  void anUpdateIsRetriedAfterAnErrorAndEndsTheVisitIfItCanNeverBeUsed() {
    Crew crew = traveller();
    toRail(crew).is(200);
    rail.routes.put("offers", request -> new Script(500, "oops"));
    city.admin.patch(crew.api() + "/profiles/1", "{'name':'Changed'}").is(200);
    until(() -> city.admin.get("/api/v1/partners/rail.example").text().contains("HTTP 500"));

    returns(profile -> profile);
    inTime(() -> !city.visits(crew.name()).get(0).path("pending").asBoolean());
    returns(profile -> "garbage");
    city.admin.patch(crew.api() + "/profiles/1", "{'name':'Again'}").is(200);

    until(() -> city.visits(crew.name()).isEmpty());
  }

  @Test
  void homeGivesAPartnerOnlyTheProfilesThatMayGoThere() {
    Crew crew = crew("");
    for (String id : List.of(crew.id(), "sip:nobody@city.example")) {
      rail.call(city, "fetches", Map.of("mcptt_id", id, "visit", "v1"))
          .is(403, "may not migrate to rail.example");
    }
    city.admin.put(crew.api() + "/migrations/rail.example", "{}").is(201);
    rail.call(city, "fetches", Map.of("mcptt_id", crew.id(), "visit", "v1", "service", "mcdata"))
        .is(403);
    rail.call(city, "fetches", Map.of("mcptt_id", crew.id(), "visit", "v1", "update", true))
        .is(410);
    assertThat(
            rail.call(city, "fetches", Map.of("mcptt_id", crew.id(), "visit", "v1"))
                .is(200, crew.id())
                .text())
        .doesNotContain(county.url);
  }

  @Test
  void aRequestCountsOnceAndOnlyAsItWasSigned() {
    String body = "{\"notices\":[]}";
    String token = rail.signRequest(county, "notices", body);

    county.post(token, "fetches", body).is(401, "another route or body");
    county.post(token, "notices", body + " ").is(401, "another route or body");
    city.post(token, "notices", body).is(401, "not meant for city.example");
    county
        .post(rail.sign("JWT", rail.claims(county.domain, 0, 60)), "notices", body)
        .is(401, "type");
    county.post("none", "notices", body).is(401, "not a signed JWT");
    county.post(token, "notices", body).is(200);
    county.post(token, "notices", body).is(401, "used before");
    rail.call(county, "notices", Map.of("notices", List.of(Map.of("visit", "v", "state", "over"))))
        .is(400, "state");

    clock.advance(Duration.ofSeconds(2));
    county.close();
    county.startAgain();
    county.post(token, "notices", body).is(503, "before this server started");
  }

  @Test
  void anAssertionMustBeAPartnersFreshAndForThisSystem() {
    present(vouch(rail.claims(county.domain, -700, -100), guest))
        .is(400, "invalid_grant", "expired");
    present(vouch(rail.claims(county.domain, 100, 200), guest)).is(400, "invalid_grant", "future");
    present(vouch(rail.claims(county.domain, 0, 7200), guest))
        .is(400, "invalid_grant", "at most 600 s");
    present(vouch(rail.claims("other.example", 0, 600), guest))
        .is(400, "invalid_grant", "not meant for");
    present(vouch(rail.claims(county.domain, 0, 600), guest).claim("system", "unknown.example"))
        .is(400, "invalid_grant", "not a partner");
    present(vouch(rail.claims(county.domain, 0, 600), guest).claim("system", city.domain))
        .is(400, "invalid_grant", "no valid signature");
    present(rail.claims(county.domain, 0, 600)).is(400, "invalid_grant", "sub is missing");
    county.admin.get("/api/v1/users/" + guest).is(404);

    present(guest).is(200);
  }

  @Test
  void aPartnerVouchesOnlyForItsOwnIds() {
    county.admin.put("/api/v1/users/desk", "{'mcpttId':'tel:+15550001'}").is(201);
    present("tel:+15550002").is(400, "otherIds");
    county.partner(rail.domain, rail.url, "'visitors':{'otherIds':['tel:+1555*','sip:*']}").is(200);

    Stream.of("sip:admin@example.org", "sip:future@example.org", "tel:+15550001")
        .forEach(id -> present(id).is(400, "cannot vouch"));
    present("tel:+15550002").is(200);
  }

  @Test
  void keysAreFetchedAgainForANewOneAndAtMostOnceInAPause() {
    present(guest).is(200);
    rail.key = ScriptedSystem.newKey();
    present(guest).is(200);
    rail.key = ScriptedSystem.newKey();
    rail.routes.put("jwks", request -> new Script(200, "garbage"));

    IntStream.range(0, 3)
        .forEach(again -> present(guest).is(502, "temporarily_unavailable", "publishes no keys"));

    assertThat(rail.heard).containsExactly("jwks", "jwks", "jwks");
  }

  @Test
  void nothingThatHomeSendsGetsPastThePolicyAndNothingIsServedUntilItIsAccepted()
      throws IOException {
    String token = present(guest).is(200).json().path("access_token").asText();
    offer(guest, PROFILE.formatted("sip:admin@example.org")).is(400, "not that of");
    offer(
            guest,
            PROFILE
                .formatted(guest)
                .replace(
                    "<Priority>255</Priority>", "<Priority>1</Priority><Priority>255</Priority>"))
        .is(400, "twice");
    offer(guest, "<!DOCTYPE a><a/>").is(400, "not valid");

    JsonNode offered = offer(guest, PROFILE.formatted(guest)).is(200).json();

    String modified = offered.path("profile").asText();
    OfficialSchemas.assertValid("user-profile", modified.getBytes(UTF_8));
    assertThat(modified).contains("<Priority>50<").doesNotContainPattern("allow-[^>]*>(1|true)");
    SipBodies.authorise(peer(), token, 1, null).is(403);
    county.close();
    county.startAgain();
    rail.call(county, "acceptances", Map.of("offer", offered.path("offer"))).is(503, "lapsed");
    rail.call(
            county,
            "acceptances",
            Map.of("offer", offer(guest, PROFILE.formatted(guest)).json().path("offer")))
        .is(200, "visit");
    SipBodies.authorise(peer(), token, 1, null).is(200);
  }

  @Test
  void aBadAnswerToAFetchLeavesNoVisitAndARetryCompletes() {
    String token = present(guest).is(200).json().path("access_token").asText();
    String other = "sip:other@rail.example";
    Function<JsonNode, Script> proper = rail.routes.get("fetches");
    Map.of(
            new Script(200, "[]"),
            "JSON object",
            Script.ok(Map.of("user", user(guest), "profile", "text")),
            "not valid",
            Script.ok(Map.of("user", user(guest), "profile", PROFILE.formatted(other))),
            "not that of",
            Script.ok(Map.of("user", user(other), "profile", PROFILE.formatted(other))),
            "another user")
        .forEach(
            (fault, cause) -> {
              rail.routes.put("fetches", request -> fault);
              county.post(token, "profile-requests", "{}").is(502, cause);
            });
    assertThat(county.admin.get("/api/v1/visits?partner=rail.example").json()).isEmpty();

    rail.routes.put("fetches", proper);
    county.post(token, "profile-requests", "{}").is(200, "<Priority>50<");
  }

  @Test
  void aVisitThatHomeNeverStoredEndsAtTheNextCheck() {
    String visit =
        rail.call(
                county,
                "acceptances",
                Map.of("offer", offer(guest, PROFILE.formatted(guest)).json().path("offer")))
            .is(200)
            .json()
            .path("visit")
            .asText();
    rail.routes.put("notices", request -> Script.ok(Map.of("unknown", List.of(visit))));

    inTime(() -> county.admin.get("/api/v1/users/" + guest).status() == 404);

    assertThat(county.history(guest)).contains("rail.example does not have the visit");
  }
}
