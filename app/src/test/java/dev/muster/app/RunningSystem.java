package dev.muster.app;

import dev.muster.client.MusterClient;
import dev.muster.core.McpttId;
import dev.muster.server.MusterServer;
import dev.muster.server.Settings;
import dev.muster.server.portal.Premises;
import dev.muster.testkit.Web;
import java.net.InetAddress;
import java.nio.file.Path;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** A real system for tests of the client library. It can restart on the same ports. */
public final class RunningSystem implements AfterEachCallback {
  public static final String PASSWORD = "correct horse";

  private final List<MusterClient> clients = new ArrayList<>();
  private Settings settings;
  private Clock clock;
  private MusterServer server;
  private Premises premises;
  private Web admin;

  public void start(Path folder, Clock newClock) {
    start(folder, "example.org", newClock);
  }

  public void start(Path folder, String domain, Clock newClock) {
    clock = newClock;
    serve(Settings.of(folder, domain, Settings.Network.loopback(), PASSWORD));
    settings =
        Settings.of(
            folder,
            domain,
            new Settings.Network(
                InetAddress.getLoopbackAddress(),
                server.httpPort(),
                server.sipPort(),
                null,
                List.of(),
                false),
            PASSWORD);
    signInAsAdministrator();
  }

  private void serve(Settings with) {
    server = new MusterServer(with, clock, portal -> premises = portal.premises());
  }

  Premises premises() {
    return premises;
  }

  public void signInAsAdministrator() {
    Web web = new Web(server.addresses().base());
    admin = web.as(web.token("admin", PASSWORD, Web.ADMIN_SCOPE));
  }

  public Web admin() {
    return admin;
  }

  public MusterServer server() {
    return server;
  }

  public void stop() {
    server.close();
  }

  public void startAgain() {
    serve(settings);
    signInAsAdministrator();
  }

  public void addUser(String name) {
    admin.put("/api/v1/users/" + name, "{'password':'" + PASSWORD + "'}").is(201);
  }

  public MusterClient.Builder builder() {
    return MusterClient.builder(server.addresses().base()).clock(clock);
  }

  /** It is closed after the test. */
  public MusterClient build(MusterClient.Builder builder) {
    MusterClient client = builder.build();
    clients.add(client);
    return client;
  }

  /** A group of these users, which they can use on the network and off. */
  public McpttId addOffNetworkGroup(String name, String... members) {
    McpttId id =
        McpttId.of(
            admin
                .put(
                    "/api/v1/groups/" + name, "{'members':['" + String.join("','", members) + "']}")
                .is(201)
                .json()
                .path("id")
                .asText());
    for (String member : members) {
      admin
          .patch(
              "/api/v1/users/" + member + "/profiles/1",
              "{'allow-offnetwork':true,'off-network-groups':['" + id + "']}")
          .is(200);
    }
    return id;
  }

  public MusterClient signIn(MusterClient.Builder builder, String name) {
    MusterClient client = build(builder);
    client.signIn(name, PASSWORD);
    return client;
  }

  public MusterClient signIn(String name) {
    return signIn(builder(), name);
  }

  @Override
  public void afterEach(ExtensionContext context) {
    clients.forEach(MusterClient::close);
    if (server != null) {
      server.close();
    }
  }
}
