package dev.muster.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.muster.client.AudioSource;
import dev.muster.client.Call;
import dev.muster.client.MusterClient;
import dev.muster.core.Commencement;
import dev.muster.core.Condition;
import dev.muster.core.McpttId;
import dev.muster.protocol.floor.FloorCause;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletionException;

/** Two clients of the library, one of which calls or alerts the other. Each step cleans up. */
final class Pair implements AutoCloseable {
  private static final int BURST_FRAMES = 5;

  private final MusterClient caller;
  private final MusterClient listener;

  /** Both are members of the groups, and the caller selects the first. */
  Pair(Server server, List<Fleet.Member> members, List<McpttId> groups) {
    server.write(
        "PATCH",
        "/api/v1/users/" + members.get(0).user().name() + "/profiles/1",
        "{\"allow-cancel-group-emergency\":true}");
    caller = signIn(server, members.get(0));
    listener = signIn(server, members.get(1));
    groups.forEach(listener::affiliate);
    caller.select(groups.get(0));
  }

  /** Each member has one device. */
  static MusterClient signIn(Server server, Fleet.Member member) {
    UUID device = UUID.nameUUIDFromBytes(member.user().name().getBytes(UTF_8));
    MusterClient client = MusterClient.builder(server.http().server()).clientId(device).build();
    client.signIn(member.user().name(), Fleet.PASSWORD);
    return client;
  }

  /** Returns the milliseconds until the listener knew of it. */
  double alert() {
    long start = System.nanoTime();
    caller.emergencies().raiseAlert();
    McpttId user = caller.mcpttId().orElseThrow();
    Kpis.until(() -> listenerIsAlertedBy(user));
    double took = (System.nanoTime() - start) / 1e6;
    caller.emergencies().cancelAlerts(user);
    Kpis.until(() -> !listenerIsAlertedBy(user));
    return took;
  }

  boolean listenerIsAlertedBy(McpttId user) {
    return listener.emergencies().alerts().stream().anyMatch(alert -> alert.user().equals(user));
  }

  /** Returns the milliseconds until both were in the call. */
  double callInEmergency(Runnable beforeHangingUp) {
    long start = System.nanoTime();
    Call call = caller.emergencies().callGroup(Condition.EMERGENCY);
    awaitListener();
    double took = (System.nanoTime() - start) / 1e6;
    call.cancelCondition();
    beforeHangingUp.run();
    hangUp(call);
    Kpis.until(() -> caller.emergencies().conditions().isEmpty());
    return took;
  }

  void callGroup(McpttId group, Runnable meanwhile, Runnable beforeHangingUp) {
    McpttId selected = caller.selectedGroup().orElseThrow();
    caller.select(group);
    Call call = caller.callGroup(group);
    awaitListener();
    meanwhile.run();
    talk(call);
    beforeHangingUp.run();
    hangUp(call);
    caller.select(selected);
  }

  void callPrivately() {
    Call call = caller.callUser(listener.mcpttId().orElseThrow(), Commencement.AUTOMATIC, true);
    talk(call);
    hangUp(call);
  }

  boolean hasKeysOf(McpttId group) {
    return caller.security().missingKey(group).isEmpty()
        && listener.security().missingKey(group).isEmpty();
  }

  /** A press can overtake the listener's answer, and is then rightly denied. */
  private static void talk(Call call) {
    Kpis.until(
        () -> {
          try {
            call.talk(AudioSource.of(new short[BURST_FRAMES * AudioSource.FRAME_SAMPLES])).join();
            return true;
          } catch (CompletionException e) {
            if (!e.toString().endsWith(FloorCause.ONLY_PARTICIPANT.phrase())) {
              throw e;
            }
            return false;
          }
        });
  }

  private void awaitListener() {
    Kpis.until(
        () ->
            listener.calls().stream().anyMatch(call -> call.status().state() == Call.State.ACTIVE));
  }

  private void hangUp(Call call) {
    call.hangUp();
    Kpis.until(() -> caller.calls().isEmpty() && listener.calls().isEmpty());
  }

  @Override
  public void close() {
    caller.close();
    listener.close();
  }
}
