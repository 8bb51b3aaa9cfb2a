package dev.muster.bench;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.muster.client.internal.Http;
import dev.muster.server.MusterServer;
import dev.muster.server.Settings;
import java.time.Clock;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.TestMethodOrder;

/** Short forms of {@link Soak} and {@link Reconnect}, with the server in this process. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class LoadTest {
  private static final int CLIENTS = 200;

  private record Local(Http http, int sipPort, String adminToken) implements Server {}

  private Fleet fleet;
  private MusterServer system;
  private Server server;

  @BeforeAll
  void start() throws Exception {
    fleet = new Fleet("example.org", CLIENTS + Shift.MEMBERS, CLIENTS + Shift.MEMBERS);
    system =
        new MusterServer(
            Settings.of(fleet.folder(), Settings.Network.loopback(), Fleet.PASSWORD),
            Clock.systemUTC());
    server =
        new Local(new Http(system.addresses().base(), null), system.sipPort(), fleet.adminToken());
  }

  @AfterAll
  void stop() throws Exception {
    system.close();
    fleet.close();
  }

  /** First, since the crowd of the other test does not log off. */
  @Test
  @Order(1)
  void mixedWorkGivesEverythingBack() throws Exception {
    List<Fleet.Member> members = fleet.active().subList(CLIENTS, CLIENTS + Shift.MEMBERS);
    try (Swarm swarm = new Swarm(server)) {
      try (Shift shift = new Shift(server, swarm, "shift", members, Long.getLong("seed", 1))) {
        IntStream.range(0, Integer.getInteger("rounds", 2)).forEach(round -> shift.work());
        assertThat(Soak.held(server)).containsKeys("clients", "subscriptions");
      }
      await().untilAsserted(() -> assertThat(Soak.held(server)).isEmpty());
    }
  }

  @Test
  @Order(2)
  void aCrowdThatConnectsAtOnceIsServedWhileEmergenciesPass() throws Exception {
    List<Fleet.Member> members = fleet.active().subList(0, CLIENTS);
    Reconnect.createGroups(server, members);
    try (Reconnect.Storm storm = new Reconnect.Storm(server, members)) {
      double subscriptions = server.metric("muster_subscriptions");

      assertThat(storm.blow().call()).isNotEmpty();

      assertThat(server.metric("muster_clients")).isEqualTo(CLIENTS + 2);
      assertThat(server.metric("muster_subscriptions"))
          .isGreaterThanOrEqualTo(subscriptions + 2 * CLIENTS);
    }
  }

  @Test
  void aLeakIsGrowthAndWarmingUpOrOneSpikeIsNot() {
    assertThat(Soak.growthPercent(List.of(40., 42., 44., 48., 50., 52., 54., 55., 57.)))
        .isEqualTo(10);
    assertThat(Soak.growthPercent(List.of(10., 30., 45., 50., 50., 51., 50., 90., 50.))).isZero();
  }
}
