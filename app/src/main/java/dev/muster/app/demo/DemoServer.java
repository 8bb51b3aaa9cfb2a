package dev.muster.app.demo;

import static java.util.Objects.requireNonNull;

import dev.muster.console.Console;
import dev.muster.server.MusterServer;
import dev.muster.server.Settings;
import java.net.InetAddress;
import java.net.URI;
import java.nio.file.Path;
import java.time.Clock;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One of the demo's systems. It can stop, and start again on the same ports. */
final class DemoServer implements AutoCloseable {
  final URI url;
  final String domain;
  private final Settings settings;
  private @Nullable MusterServer running;

  DemoServer(Path folder, String domain, String password) {
    MusterServer first =
        new MusterServer(
            Settings.of(folder, domain, Settings.Network.loopback(), password),
            Clock.systemUTC(),
            Console::mount);
    running = first;
    this.domain = domain;
    url = first.addresses().base();
    settings =
        Settings.of(
            folder,
            domain,
            new Settings.Network(
                InetAddress.getLoopbackAddress(),
                first.httpPort(),
                first.sipPort(),
                null,
                List.of(),
                false),
            password);
  }

  String id(String name) {
    return "sip:" + name + "@" + domain;
  }

  String addresses() {
    return url + " and " + requireNonNull(running).addresses().sip();
  }

  void startAgain() {
    running = new MusterServer(settings, Clock.systemUTC(), Console::mount);
  }

  @Override
  public void close() {
    Optional.ofNullable(running).ifPresent(MusterServer::close);
    running = null;
  }
}
