package dev.muster.app;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.muster.testkit.Outside;
import dev.muster.testkit.Web;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** Three radio processes that have never seen their server, and real IP multicast between them. */
class MulticastIT {
  private static final List<String> USERS = List.of("alice", "bob", "carol");

  @TempDir Path folder;
  @RegisterExtension final RunningSystem system = new RunningSystem();
  private final Map<String, Process> radios = new HashMap<>();

  @Test
  void oneTalksTwoHearAndTheWireHasThePriorities() throws Exception {
    try (Namespaces network = new Namespaces()) {
      system.start(folder.resolve("data"), Clock.systemUTC());
      USERS.forEach(system::addUser);
      system.addOffNetworkGroup("fire", USERS.toArray(String[]::new));
      system
          .admin()
          .patch(
              "/api/v1/groups/fire",
              "{'off-network-multicast-address':'239.192.7.7','off-network-signalling-pppp':'04','off-network-media-pppp':'03'}")
          .is(200);
      Files.write(folder.resolve("key"), system.admin().get("/idms/jwks").bytes());
      network.startAtHub(
          logged(
              "wire",
              new ProcessBuilder(
                  Outside.tool("tshark"),
                  "-l",
                  "-n",
                  "-i",
                  "br0",
                  "-f",
                  "udp and dst 239.192.7.7",
                  "-T",
                  "fields",
                  "-e",
                  "ip.src",
                  "-e",
                  "ip.ttl",
                  "-e",
                  "ip.dsfield.dscp",
                  "-e",
                  "udp.dstport")));
      for (String user : USERS) {
        radios.put(user, network.startApart(radio(user)));
      }
      for (String user : USERS) {
        type(user, "card", "\"card\"");
        network.plugIn(radios.get(user), 1 + USERS.indexOf(user));
        String order = "{\"device\":\"" + Web.find("\"card\":\"([^\"]+)", log(user)) + "\"}";
        Files.writeString(
            folder.resolve(user + ".bundle"),
            system
                .admin()
                .send(
                    "POST",
                    "/api/v1/users/" + user + "/bundles",
                    "application/json",
                    order.getBytes(UTF_8))
                .is(201)
                .json()
                .path("bundle")
                .asText());
        type(
            user,
            "load " + user + ".bundle\nlogin " + user + "\nselect fire",
            "\"command\":\"select\",\"ok\":true");
        assertThat(log(user)).contains("\"OFF_NETWORK_USER\"");
      }
      waitFor("wire", "Capturing on");

      Ear.write(Ear.tone(500, 2), folder.resolve("speech.wav"));
      type("alice", "talk speech.wav", "\"command\":\"talk\",\"ok\":true");
      type("bob", "alert", "\"command\":\"alert\",\"ok\":true");
      waitFor("carol", "\"event\":\"alert\"");
      type("carol", "call alice manual", "\"command\":\"call\",\"ok\":true");
      waitFor("alice", "RINGING");
      network.run(radios.get("alice"), "ip route add default via 10.77.0.254");
      waitFor("alice", "ON_NETWORK_USER_NO_SERVER");

      for (String user : USERS) {
        radios.get(user).getOutputStream().close();
        assertThat(radios.get(user).waitFor(1, TimeUnit.MINUTES)).isTrue();
        assertThat(Ear.of(folder.resolve(user + ".wav")).heard(500))
            .as(user)
            .isBetween(user.equals("alice") ? 0L : 1000L, user.equals("alice") ? 0L : 2100L);
      }
      waitFor("wire", "10.77.0.1\t255\t26\t8809");
      waitFor("wire", "10.77.0.1\t255\t34\t1");
    }
  }

  /** No route leads to its server. */
  private ProcessBuilder radio(String user) {
    ProcessBuilder builder =
        JarIT.muster(
            folder,
            "radio",
            "--server",
            "https://10.99.0.1",
            "--state",
            user,
            "--json",
            "--speaker",
            user + ".wav",
            "--system-key",
            "key",
            "--off-network",
            Namespaces.INTERFACE);
    builder.environment().put("MUSTER_PASSWORD", RunningSystem.PASSWORD);
    return logged(user, builder);
  }

  private ProcessBuilder logged(String name, ProcessBuilder builder) {
    builder.environment().put("TMPDIR", folder.toString());
    return builder.redirectErrorStream(true).redirectOutput(folder.resolve(name + ".log").toFile());
  }

  private String log(String name) throws IOException {
    return Files.readString(folder.resolve(name + ".log"));
  }

  private void type(String user, String lines, String answer) throws IOException {
    radios.get(user).getOutputStream().write((lines + "\n").getBytes(UTF_8));
    radios.get(user).getOutputStream().flush();
    waitFor(user, answer);
  }

  private void waitFor(String name, String text) {
    await().atMost(Duration.ofMinutes(1)).untilAsserted(() -> assertThat(log(name)).contains(text));
  }
}
