package dev.muster.server.migration;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.muster.server.Handset;
import dev.muster.server.SystemTest;
import dev.muster.testkit.SipPeer;
import dev.muster.testkit.TestClock;
import dev.muster.testkit.Web;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;

/** A city, whose crews migrate, and a county, which takes them. Their clock stands still. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class TwoSystems {
  static final String AID = "sip:aid@example.org";
  static final String TERMS = "'maxPriority':50,'addGroups':['aid'],'deny':['allow-private-call']";
  static final String SCOPE =
      Web.USER_SCOPE
          + " 3gpp:mc:video_service 3gpp:mc:video_config_management_service 3gpp:mc:data_service 3gpp:mc:data_config_management_service";

  final TestClock clock = new TestClock();
  Site city;
  Site county;

  private final List<AutoCloseable> opened = new ArrayList<>();
  private int people;

  /** A user of the city, with their token there. */
  record Crew(String name, String token) {
    String id() {
      return "sip:" + name + "@city.example";
    }

    String api() {
      return "/api/v1/users/" + name;
    }

    String permit() {
      return api() + "/migrations/example.org";
    }

    /** Their profile in the county's API. */
    String there(int index) {
      return "/api/v1/users/" + id() + "/profiles/" + index;
    }
  }

  String database(String name) throws IOException {
    return null;
  }

  @BeforeAll
  void start(@TempDir Path folder) throws IOException {
    city = new Site(folder, "city.example", database("city"), clock);
    county = new Site(folder, "example.org", database("county"), clock);
    county.admin.put("/api/v1/groups/aid", "{}").is(201);
  }

  @BeforeEach
  void agree() {
    terms(TERMS);
    assertThat(city.partner(county.domain, county.url, "").status()).isLessThan(300);
  }

  @AfterEach
  void closePeers() throws Exception {
    for (AutoCloseable peer : opened) {
      peer.close();
    }
    opened.clear();
  }

  @AfterAll
  void stop() throws IOException {
    city.close();
    county.close();
  }

  <T extends AutoCloseable> T closeLater(T resource) {
    opened.add(resource);
    return resource;
  }

  void terms(String visitors) {
    Web.Answer answer = county.partner(city.domain, city.url, "'visitors':{" + visitors + "}");
    assertThat(answer.status()).as(answer.text()).isLessThan(300);
  }

  String newName() {
    return "crew" + ++people;
  }

  /** They may migrate with profile 1, which has these members. */
  Crew crew(String profile) {
    String name = newName();
    city.admin.put("/api/v1/users/" + name, "{'password':'" + Site.PASSWORD + "'}").is(201);
    Crew crew = new Crew(name, city.web.token(name, Site.PASSWORD, SCOPE));
    city.admin.patch(crew.api() + "/profiles/1", "{" + profile + "}").is(200);
    city.admin.put(crew.permit(), "{'profile':1}").is(201);
    return crew;
  }

  String assertion(Crew crew) {
    return city.exchange(crew.token(), county.url + "/idms/token")
        .is(200)
        .json()
        .path("access_token")
        .asText();
  }

  /** Their token at the county. */
  String arrive(Crew crew) {
    return county.present(assertion(crew), SCOPE).is(200).json().path("access_token").asText();
  }

  Web.Answer request(Crew crew, String visitorToken, String procedure, String service) {
    return procedure.equals("home")
        ? city.post(
            crew.token(),
            "profile-requests",
            "{'partner':'example.org','service':'" + service + "'}")
        : county.post(visitorToken, "profile-requests", "{'service':'" + service + "'}");
  }

  /** Returns their token at the county. */
  String migrate(Crew crew, String procedure) {
    String token = arrive(crew);
    request(crew, token, procedure, "mcptt").is(200);
    return token;
  }

  SipPeer peer() throws IOException {
    return closeLater(SipPeer.open("TCP", county.server.sipPort()));
  }

  Handset handset(Crew crew, String token, int client) throws IOException {
    return closeLater(
        new Handset(new SystemTest.Person(crew.id(), token, county.web.as(token)), peer(), client));
  }

  /** A user of the county, affiliated to the mutual-aid group. */
  Handset local() throws IOException {
    String name = newName();
    county.admin.put("/api/v1/users/" + name, "{'password':'" + Site.PASSWORD + "'}").is(201);
    county.admin.patch("/api/v1/groups/aid", "{'members':['" + name + "']}").is(200);
    String token = county.web.token(name, Site.PASSWORD, Web.USER_SCOPE);
    Handset handset =
        closeLater(
            new Handset(new SystemTest.Person(name, token, county.web.as(token)), peer(), 900));
    handset.affiliate("aid").is(200);
    return handset;
  }

  static void until(Callable<Boolean> condition) {
    await()
        .pollInSameThread()
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(10))
        .atMost(Duration.ofSeconds(30))
        .until(condition);
  }

  /** Lets a second pass at each look, so that retries and checks come due. */
  void inTime(Callable<Boolean> condition) {
    until(
        () -> {
          clock.advance(Duration.ofSeconds(1));
          return condition.call();
        });
  }

  void assertGone(Crew crew, String token) {
    until(() -> county.visits(crew.name()).isEmpty() && city.visits(crew.name()).isEmpty());
    county.admin.get("/api/v1/users/" + crew.id()).is(404);
    county.post(token, "profile-requests", "{}").is(401);
  }
}
