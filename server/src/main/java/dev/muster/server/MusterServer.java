package dev.muster.server;

import dev.muster.server.base.Addresses;
import dev.muster.server.base.StartupException;
import dev.muster.server.portal.Portal;
import java.time.Clock;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A running system, or one node of it: every functional entity, in one process. */
public final class MusterServer implements AutoCloseable {
  private final Owned owned = new Owned();
  final Foundation foundation;
  private final int httpPort;
  private final @Nullable String generatedPassword;

  /** A system that serves no pages. */
  public MusterServer(Settings settings, Clock clock) {
    this(settings, clock, portal -> {});
  }

  /** Returns once the system answers, or throws {@link StartupException}. */
  public MusterServer(Settings settings, Clock clock, Consumer<Portal> pages) {
    try {
      foundation = new Foundation(settings, clock, owned);
      httpPort = foundation.http.port();
      generatedPassword = new Entities(foundation).start(pages);
    } catch (RuntimeException e) {
      owned.close();
      throw e;
    }
  }

  public Addresses addresses() {
    return foundation.addresses;
  }

  public int httpPort() {
    return httpPort;
  }

  /** The port of UDP and TCP. */
  public int sipPort() {
    return foundation.sipListener.port();
  }

  /** The password of {@code admin}, if this start made it up. */
  public Optional<String> generatedPassword() {
    return Optional.ofNullable(generatedPassword);
  }

  /** Drains, tells subscribers, hands control on, and closes the database. */
  @Override
  public void close() {
    owned.close();
  }
}
