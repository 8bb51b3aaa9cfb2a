package dev.muster.app;

import dev.muster.client.Bearer;
import dev.muster.client.ClientListener;
import dev.muster.client.DeviceState;
import dev.muster.client.MusterClient;
import dev.muster.core.catalogue.Parameter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneOffset;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;

/**
 * A device with storage, a bearer, a clock that can be set and a network that can be cut. It can
 * restart.
 */
final class Handset implements ClientListener {
  final List<DeviceState> states = new CopyOnWriteArrayList<>();
  final List<String> conflicts = new CopyOnWriteArrayList<>();
  final Ear ear = new Ear();
  final Path folder;
  volatile boolean network = true;
  volatile Duration clockError = Duration.ZERO;
  MusterClient client;
  private final RunningSystem system;

  Handset(RunningSystem system, Path folder) throws IOException {
    this.system = system;
    this.folder = folder;
    start();
  }

  private void start() throws IOException {
    InstantSource time = () -> Instant.now().plus(clockError);
    client =
        system.build(
            system
                .builder()
                .clock(time.withZone(ZoneOffset.UTC))
                .storage(folder)
                .bearer(Bearer.loopback(folder.resolveSibling("air")))
                .network(() -> network)
                .speaker(ear)
                .microphone(() -> Ear.endless(700))
                .listener(this));
  }

  /** Switches off, and on again with the network or without. */
  void restart(boolean withNetwork) throws IOException {
    client.close();
    network = withNetwork;
    states.clear();
    start();
  }

  void signIn(String user) {
    client.signIn(user, RunningSystem.PASSWORD);
  }

  void reach(DeviceState state) {
    Stage.until(() -> client.deviceState() == state);
  }

  List<Path> files() throws IOException {
    try (Stream<Path> all = Files.walk(folder)) {
      return all.filter(Files::isRegularFile).sorted().toList();
    }
  }

  @Override
  public void onDeviceStateChanged(DeviceState state) {
    states.add(state);
  }

  @Override
  public void onEditConflict(
      int profileIndex, Parameter<?> parameter, Object wanted, String reason) {
    conflicts.add(parameter + " = " + wanted + ": " + reason);
  }
}
