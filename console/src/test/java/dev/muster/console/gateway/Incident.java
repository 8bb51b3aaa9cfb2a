package dev.muster.console.gateway;

import com.fasterxml.jackson.databind.JsonNode;
import dev.muster.client.AudioSink;
import dev.muster.client.MusterClient;
import dev.muster.console.Console;
import dev.muster.core.McpttId;
import dev.muster.server.MusterServer;
import dev.muster.server.Settings;
import dev.muster.server.identity.Tickets;
import dev.muster.testkit.TestClock;
import dev.muster.testkit.Web;
import java.net.InetAddress;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/**
 * A system with pages, and SIP clients on it. Its clock stands still, so no timer frees a floor or
 * ends a call.
 */
final class Incident implements AutoCloseable {
  static final String PASSWORD = "correct horse";
  static final String API = "/api/v1/";

  final TestClock clock = new TestClock();
  final URI base;
  final Web web;
  Web admin;
  Tickets tickets;
  private final Settings settings;
  private final BrowserGateway.Options options;
  private final List<MusterClient> radios = new ArrayList<>();
  private MusterServer server;

  Incident(Path folder, BrowserGateway.Options options) {
    this.options = options;
    server = start(Settings.of(folder, Settings.Network.loopback(), PASSWORD));
    settings =
        Settings.of(
            folder,
            new Settings.Network(
                InetAddress.getLoopbackAddress(),
                server.httpPort(),
                server.sipPort(),
                null,
                List.of(),
                false),
            PASSWORD);
    base = server.addresses().base();
    web = new Web(base);
    advance(Duration.ZERO);
  }

  private MusterServer start(Settings with) {
    return new MusterServer(
        with,
        clock,
        portal -> {
          tickets = portal.premises().tickets();
          Console.mount(portal, options);
        });
  }

  int sipPort() {
    return server.sipPort();
  }

  void stop() {
    server.close();
  }

  void startAgain() {
    server = start(settings);
  }

  void advance(Duration time) {
    clock.advance(time);
    admin = web.as(web.token("admin", PASSWORD, Web.ADMIN_SCOPE));
  }

  static McpttId id(String name) {
    return McpttId.of("sip:" + name + "@example.org");
  }

  /** Shown under their name in capitals. */
  void enrol(String name, String template) {
    admin
        .put(
            API + "users/" + name,
            "{'organization':'Fire','displayName':'%s','template':'%s','password':'%s'}"
                .formatted(name.toUpperCase(Locale.ROOT), template, PASSWORD))
        .is(201);
  }

  void group(String name, String... members) {
    admin
        .put(
            API + "groups/" + name,
            "{'on-network-allow-getting-affiliation-list':true,'members':['"
                + String.join("','", members)
                + "']}")
        .is(201);
  }

  void set(String user, String values) {
    admin.patch(API + "users/" + user + "/profiles/1", values).is(200);
  }

  JsonNode clientsOf(String user) {
    return admin.get(API + "users/" + user + "/clients").is(200).json();
  }

  /** A client of the library, which has selected the group. */
  MusterClient radio(String user, String group, AudioSink speaker) {
    MusterClient radio =
        MusterClient.builder(base)
            .speaker(speaker)
            .microphone(() -> Tune.endless(Tune.OTHER))
            .build();
    radios.add(radio);
    radio.signIn(user, PASSWORD);
    radio.select(id(group));
    return radio;
  }

  MusterClient radio(String user, String group) {
    return radio(user, group, frame -> {});
  }

  static List<McpttId> talkersAt(MusterClient radio) {
    return radio.calls().stream().flatMap(call -> call.status().talkers().stream()).toList();
  }

  void closeRadios() {
    radios.forEach(MusterClient::close);
    radios.clear();
  }

  @Override
  public void close() {
    closeRadios();
    stop();
  }
}
