package dev.muster.server.migration;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.muster.server.MusterServer;
import dev.muster.server.Settings;
import dev.muster.server.base.Limits;
import dev.muster.testkit.Web;
import java.net.InetAddress;
import java.nio.file.Path;
import java.time.Clock;
import java.util.List;

/** A real system that can restart on the same ports. */
final class Site implements AutoCloseable {
  static final String PASSWORD = "correct horse";

  final String domain;
  final String url;
  final Web web;
  MusterServer server;
  Web admin;

  private final Settings settings;
  private final Clock clock;

  Site(Path folder, String domain, String db, Clock clock) {
    this.domain = domain;
    this.clock = clock;
    server = new MusterServer(settings(folder, db, 0, 0), clock);
    settings = settings(folder, db, server.httpPort(), server.sipPort());
    url = server.addresses().base().toString();
    web = new Web(server.addresses().base());
    signInAsAdministrator();
  }

  private Settings settings(Path folder, String db, int httpPort, int sipPort) {
    return new Settings(
        folder.resolve(domain),
        domain,
        new Settings.Network(
            InetAddress.getLoopbackAddress(), httpPort, sipPort, null, List.of(), false),
        Settings.Media.DEFAULT,
        db,
        null,
        null,
        List.of(),
        Limits.DEFAULT,
        Settings.Node.DEFAULT,
        PASSWORD);
  }

  void signInAsAdministrator() {
    admin = web.as(web.token("admin", PASSWORD, Web.ADMIN_SCOPE));
  }

  void startAgain() {
    server = new MusterServer(settings, clock);
  }

  /** Makes the other system a partner, with more members in the JSON. */
  Web.Answer partner(String other, String otherUrl, String more) {
    return admin.put(
        "/api/v1/partners/" + other,
        "{'url':'" + otherUrl + "'" + (more.isEmpty() ? "" : "," + more) + "}");
  }

  Web.Answer exchange(String token, String resource) {
    return web.post(
        "/idms/token",
        "grant_type",
        "urn:ietf:params:oauth:grant-type:token-exchange",
        "client_id",
        "muster-cli",
        "resource",
        resource,
        "subject_token",
        token,
        "subject_token_type",
        "urn:ietf:params:oauth:token-type:jwt");
  }

  Web.Answer present(String assertion, String scope) {
    return web.post(
        "/idms/token",
        "grant_type",
        "urn:ietf:params:oauth:grant-type:jwt-bearer",
        "client_id",
        "muster-cli",
        "assertion",
        assertion,
        "scope",
        scope);
  }

  /** Single quotes stand for double ones. */
  Web.Answer post(String token, String route, String json) {
    return web.as(token)
        .send(
            "POST",
            "/migration/v1/" + route,
            "application/json",
            json.replace('\'', '"').getBytes(UTF_8));
  }

  /** Those whose user has this in their name. */
  List<JsonNode> visits(String user) {
    return admin
        .get("/api/v1/visits")
        .is(200)
        .json()
        .valueStream()
        .filter(visit -> visit.path("user").asText().matches("(sip:)?" + user + "(@.*)?"))
        .toList();
  }

  String history(String user) {
    return admin.get("/api/v1/history?user=" + user).is(200).text();
  }

  @Override
  public void close() {
    server.close();
  }
}
