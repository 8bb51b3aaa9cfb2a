package dev.muster.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.muster.server.base.Json;
import dev.muster.server.base.Resources;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;

/** Two radio pages beside two library clients, and then a desk with 50 groups of 20. */
final class Browsers implements Benchmark {
  private static final int SAMPLES = 60;
  private static final int GROUPS = 50;
  private static final int MEMBERS = 20;
  private static final int TALKING = 10;
  private static final String PROBE = new String(Resources.read(Browsers.class, "probe.js"), UTF_8);

  @Override
  public void run(Fleet fleet) throws Exception {
    List<Fleet.Member> users = fleet.active();
    try (ServerProcess server = new ServerProcess(fleet.folder(), fleet.adminToken(), "0,1")) {
      System.out.println("the client library, for comparison:");
      new Kpis(server, users.subList(0, 3), null).measure();
      radios(server, users.subList(3, 5));
      desk(server, users.get(5), users.subList(6, 6 + GROUPS * MEMBERS));
    }
  }

  private static void radios(ServerProcess server, List<Fleet.Member> pair) throws IOException {
    server.write("PUT", "/api/v1/groups/pages", "{\"members\":" + Fleet.names(pair) + "}");
    try (Chromium browser = new Chromium()) {
      for (Fleet.Member member : pair) {
        signIn(browser, server, "/radio", member);
        browser.run("return probe.join('pages')");
      }
      JsonNode times = browser.run("return probe.talk(arguments[0])", SAMPLES);
      report("press to grant", times.path("grants"), 50);
      report("mouth to ear", times.path("delays"), 150);
    }
  }

  private static void desk(ServerProcess server, Fleet.Member dispatcher, List<Fleet.Member> users)
      throws Exception {
    server.allowEndlessTalk();
    String name = dispatcher.user().name();
    server.write("PUT", "/api/v1/users/" + name, "{\"template\":\"dispatcher\"}");
    try (Crowd crowd = new Crowd(server);
        Chromium browser = new Chromium()) {
      List<Crowd.Station> leaders = new ArrayList<>();
      List<String> ids = new ArrayList<>();
      for (int i = 0; i < GROUPS; i++) {
        List<Fleet.Member> members = users.subList(i * MEMBERS, (i + 1) * MEMBERS);
        List<Crowd.Station> group = crowd.group("sector" + i, members);
        server.write(
            "PUT",
            "/api/v1/groups/sector" + i,
            "{\"on-network-allow-getting-affiliation-list\":true,\"members\":"
                + Fleet.names(Stream.concat(members.stream(), Stream.of(dispatcher)).toList())
                + "}");
        crowd.call(group);
        leaders.add(group.get(0));
        ids.add("sip:sector" + i + "@example.org");
      }
      server.write(
          "PATCH",
          "/api/v1/users/" + name + "/profiles/1",
          new String(Json.write(Map.of("implicit-affiliations", ids)), UTF_8));
      long start = System.nanoTime();
      signIn(browser, server, "/dispatch", dispatcher);
      browser.run("return probe.deskShows(arguments[0], arguments[1])", GROUPS, GROUPS * MEMBERS);
      System.out.printf(
          "a desk shows %d calls and %d users %.1f s after it is opened%n",
          GROUPS, GROUPS * MEMBERS, (System.nanoTime() - start) / 1e9);
      ScheduledExecutorService chatter = Executors.newSingleThreadScheduledExecutor();
      try (Talkers load =
          new Talkers(leaders.subList(0, TALKING), Talkers.VOICE_PACKETS_PER_SECOND)) {
        List<Crowd.Station> others = leaders.subList(TALKING, GROUPS - 1);
        AtomicInteger turn = new AtomicInteger();
        Future<?> unused =
            chatter.scheduleAtFixedRate(
                () -> {
                  int now = turn.incrementAndGet();
                  others.get((now + 5) % others.size()).requestFloor();
                  others.get(now % others.size()).releaseFloor();
                },
                0,
                200,
                TimeUnit.MILLISECONDS);
        JsonNode times =
            browser.run(
                "return probe.work(arguments[0], arguments[1])", ids.get(GROUPS - 1), SAMPLES);
        report("on the desk, press to grant", times.path("grants"), 50);
        report("on the desk, keystroke to next frame", times.path("keystrokes"), 200);
        System.out.printf(
            "speech dropped for the desk: %.0f packets%n",
            server.metric("muster_browser_dropped_total"));
      } finally {
        chatter.shutdownNow();
      }
    }
  }

  private static void signIn(
      Chromium browser, ServerProcess server, String page, Fleet.Member member) {
    browser.open(server.http().server() + page);
    browser.run(
        PROBE + "return probe.signIn(arguments[0], arguments[1])",
        member.user().name(),
        Fleet.PASSWORD);
  }

  private static void report(String what, JsonNode samples, int target) {
    List<Double> times = samples.valueStream().map(JsonNode::asDouble).toList();
    System.out.println(what + ": " + Benchmark.spread(times));
    Benchmark.verdict(what + ", p95 milliseconds", Benchmark.percentile(times, 95), "<=", target);
  }
}
