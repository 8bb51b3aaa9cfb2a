package dev.muster.app.demo;

import static java.util.Objects.requireNonNull;

import dev.muster.server.MusterServer;
import dev.muster.server.Settings;
import java.net.InetAddress;
import java.net.URI;
import java.nio.file.Path;
import java.time.Clock;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The demo's system. It can stop, and start again on the same ports. */
final class DemoServer implements AutoCloseable {
  final URI url;
  private final Settings settings;
  private @Nullable MusterServer running;

  DemoServer(Path folder, String password) {
    MusterServer first =
        new MusterServer(
            Settings.of(folder, Settings.Network.loopback(), password), Clock.systemUTC());
    running = first;
    url = first.addresses().base();
    settings =
        Settings.of(
            folder,
            new Settings.Network(
                InetAddress.getLoopbackAddress(),
                first.httpPort(),
                first.sipPort(),
                null,
                List.of(),
                false),
            password);
  }

  String addresses() {
    return url + " and " + requireNonNull(running).addresses().sip();
  }

  void startAgain() {
    running = new MusterServer(settings, Clock.systemUTC());
  }

  @Override
  public void close() {
    Optional.ofNullable(running).ifPresent(MusterServer::close);
    running = null;
  }
}
