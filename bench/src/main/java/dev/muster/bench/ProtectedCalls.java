package dev.muster.bench;

import dev.muster.client.Call;
import dev.muster.client.MusterClient;
import dev.muster.core.Commencement;
import dev.muster.core.McpttId;
import dev.muster.protocol.keys.GroupKeys;
import dev.muster.protocol.mcptt.McpttInfo;
import dev.muster.protocol.mcptt.ResourceList;
import dev.muster.protocol.mcptt.XcapDiff;
import dev.muster.protocol.net.Flow;
import dev.muster.protocol.net.Loop;
import dev.muster.protocol.net.SipSockets;
import dev.muster.protocol.sip.ServerTransaction;
import dev.muster.protocol.sip.SipEndpoint;
import dev.muster.protocol.sip.SipMessage;
import dev.muster.protocol.sip.SipRequest;
import dev.muster.protocol.sip.SipResponse;
import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;

/** The KPIs of a protected call, and a change of key for a large group while others talk. */
final class ProtectedCalls implements Benchmark, SipEndpoint.Handler {
  private static final int MEMBERS = Integer.getInteger("members", 500);
  private static final int GROUPS = 10;
  private static final int GROUP_SIZE = 20;
  private static final int PRIVATE_CALLS = 20;
  private static final McpttId LARGE = McpttId.of("sip:large@example.org");

  private final Semaphore keyed = new Semaphore(0);
  private final Semaphore pending = new Semaphore(0);

  @Override
  public void run(Fleet fleet) throws Exception {
    Commands.runOn("1");
    try (ServerProcess server = new ServerProcess(fleet)) {
      System.out.println("A group call with speech and floor control protected:");
      new Kpis(server, fleet.active().subList(0, 3), null).measure(/* protect= */ true);
      callPrivately(server, fleet.active().get(3), fleet.active().get(4));
      changeKey(server, fleet.active().subList(5, fleet.active().size()));
    } finally {
      Commands.runOn("0,1");
    }
  }

  private static void callPrivately(ServerProcess server, Fleet.Member from, Fleet.Member to) {
    server.write(
        "PATCH",
        "/api/v1/users/" + from.user().name() + "/profiles/1",
        "{\"allow-private-call-media-protection\":true,\"allow-private-call-floor-control-protection\":true}");
    try (MusterClient caller = MusterClient.builder(server.http().server()).build();
        MusterClient callee = MusterClient.builder(server.http().server()).build()) {
      caller.signIn(from.user().name(), Fleet.PASSWORD);
      callee.signIn(to.user().name(), Fleet.PASSWORD);
      List<Double> times = new ArrayList<>();
      for (int i = 0; i <= PRIVATE_CALLS; i++) {
        long start = System.nanoTime();
        Call call = caller.callUser(to.user().id(), Commencement.AUTOMATIC, true);
        times.add((System.nanoTime() - start) / 1e6);
        call.hangUp();
        Kpis.until(() -> callee.calls().isEmpty());
      }
      System.out.printf(
          "the first protected private call, whose callee has no keys yet: %.0f ms%n",
          times.remove(0));
      Benchmark.verdict(
          "a protected private call is set up, p95 milliseconds",
          Benchmark.percentile(times, 95),
          "<=",
          1000);
    }
  }

  /**
   * The members are subscriptions. They decrypt nothing, as each device would do that for itself.
   */
  private void changeKey(ServerProcess server, List<Fleet.Member> users) throws Exception {
    List<Fleet.Member> members = users.subList(0, MEMBERS);
    server.write(
        "PUT",
        "/api/v1/groups/large",
        "{\"protect-media\":true,\"members\":" + Fleet.names(users.subList(0, MEMBERS + 1)) + "}");
    server.allowEndlessTalk();
    try (Loop loop = new Loop("bench", Clock.systemUTC());
        Crowd crowd = new Crowd(server);
        DatagramSocket probe = new DatagramSocket(0, InetAddress.getLoopbackAddress())) {
      subscribe(server, loop, members);
      await(keyed);
      List<List<Crowd.Station>> groups = new ArrayList<>();
      for (int i = 0, first = MEMBERS + 1; i <= GROUPS; i++, first += GROUP_SIZE) {
        groups.add(crowd.group("other" + i, users.subList(first, first + GROUP_SIZE)));
      }
      Crowd.Station prober = groups.get(GROUPS).get(0);
      prober.useFloorSocket(probe);
      for (List<Crowd.Station> group : groups) {
        crowd.call(group);
      }
      try (Talkers load =
          new Talkers(
              groups.subList(0, GROUPS).stream().map(group -> group.get(0)).toList(),
              Talkers.VOICE_PACKETS_PER_SECOND)) {
        Administration.Watcher calls =
            new Administration.Watcher(server, probe, prober.serverFloor());
        calls.during(
            "nothing else",
            () -> {
              TimeUnit.SECONDS.sleep(5);
              return true;
            });
        calls.during(
            "the change of key",
            () -> {
              long start = System.nanoTime();
              server.write(
                  "PUT", "/api/v1/groups/large", "{\"members\":" + Fleet.names(members) + "}");
              System.out.printf(
                  "a member is removed after %.2f s%n", (System.nanoTime() - start) / 1e9);
              await(pending);
              System.out.printf(
                  "%d members have the new key after %.1f s, and talk with it 5 s later%n",
                  MEMBERS, (System.nanoTime() - start) / 1e9);
              return true;
            });
      }
    }
  }

  private void subscribe(ServerProcess server, Loop loop, List<Fleet.Member> members)
      throws IOException {
    SipEndpoint endpoint = new SipEndpoint(loop, null, this);
    SipSockets sockets = new SipSockets(loop, endpoint, SipSockets.DEFAULT_MAX_BYTES);
    for (Fleet.Member member : members) {
      Flow flow = sockets.connect("127.0.0.1", server.sipPort(), null);
      SipRequest request =
          SipRequest.initial("SUBSCRIBE", member.user().id().toString(), "sip:gms@example.org")
              .with("Contact", endpoint.contact(flow, "ue"))
              .with("Event", XcapDiff.EVENT)
              .with("Expires", SipMessage.FOREVER)
              .with(
                  McpttInfo.EMPTY.with(McpttInfo.Field.ACCESS_TOKEN, member.token()).toBody(),
                  new ResourceList(List.of(GroupKeys.selector(LARGE))).toBody());
      loop.execute(() -> endpoint.send(flow, request, response -> {}));
    }
  }

  private static void await(Semaphore events) throws InterruptedException {
    for (int i = 0; i < MEMBERS; i++) {
      Crowd.await(events, 1);
    }
  }

  @Override
  public void onRequest(ServerTransaction transaction) {
    transaction.respond(SipResponse.of(200));
    GroupKeys.in(transaction.request())
        .forEach(
            keys ->
                (keys.entries().stream().anyMatch(GroupKeys.Entry::pending) ? pending : keyed)
                    .release());
  }

  @Override
  public void onClosed(Flow flow) {}
}
