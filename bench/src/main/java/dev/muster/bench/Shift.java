package dev.muster.bench;

import dev.muster.client.MusterClient;
import dev.muster.core.McpttId;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;

/** A team at work: two clients of the library, one that keeps logging in, and light ones. */
final class Shift implements AutoCloseable {
  static final int MEMBERS = 12;

  private final Server server;
  private final Random random;
  private final List<Fleet.Member> members;
  private final String name;
  private final McpttId clear;
  private final McpttId secret;
  private final Pair pair;
  private final List<Swarm.Device> devices;

  Shift(Server server, Swarm swarm, String name, List<Fleet.Member> members, long seed) {
    this.server = server;
    this.random = new Random(seed);
    this.members = members;
    this.name = name;
    clear = Fleet.group(server, name, members, "");
    secret =
        Fleet.group(
            server,
            name + "-secret",
            members.subList(0, 2),
            "\"protect-media\":true,\"protect-floor-control-signalling\":true,");
    pair = new Pair(server, members, List.of(clear, secret));
    devices =
        members.subList(3, MEMBERS).stream().map(one -> swarm.new Device(one, clear)).toList();
  }

  /** Does everything once, in a random order. Throws if anything fails. */
  void work() {
    List<Runnable> steps =
        new ArrayList<>(
            List.of(
                this::logIn,
                this::editProfile,
                this::editGroup,
                () -> pair.callGroup(clear, this::comeOrGo, this::hangUpDevices),
                this::callInSecret,
                pair::callPrivately,
                pair::alert,
                () -> pair.callInEmergency(this::hangUpDevices)));
    steps.addAll(Collections.<Runnable>nCopies(devices.size(), this::comeOrGo));
    Collections.shuffle(steps, random);
    steps.forEach(Runnable::run);
  }

  private void logIn() {
    try (MusterClient client = Pair.signIn(server, members.get(2))) {
      client.affiliate(clear);
    }
  }

  private void editProfile() {
    server.write(
        "PATCH",
        "/api/v1/users/" + members.get(random.nextInt(MEMBERS)).user().name() + "/profiles/1",
        "{\"name\":\"Edit " + random.nextInt() + "\"}");
  }

  private void editGroup() {
    server.write(
        "PATCH", "/api/v1/groups/" + name, "{\"displayName\":\"Edit " + random.nextInt() + "\"}");
  }

  private void callInSecret() {
    Kpis.until(() -> pair.hasKeysOf(secret));
    pair.callGroup(secret, () -> {}, () -> {});
  }

  private void comeOrGo() {
    Swarm.Device device = devices.get(random.nextInt(devices.size()));
    if (!device.isConnected()) {
      device.signOn().join();
    } else if (random.nextBoolean()) {
      device.drop();
    } else {
      device.logOff().join();
    }
  }

  private void hangUpDevices() {
    devices.stream().filter(Swarm.Device::isConnected).forEach(device -> device.hangUp().join());
  }

  /** So that every sample sees the same clients. */
  void connectAll() {
    devices.stream().filter(device -> !device.isConnected()).forEach(one -> one.signOn().join());
  }

  /** Logs everybody off. */
  @Override
  public void close() {
    connectAll();
    devices.forEach(device -> device.logOff().join());
    pair.close();
  }
}
