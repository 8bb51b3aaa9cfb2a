package dev.muster.server;

import dev.muster.server.base.Limits;
import dev.muster.server.identity.RegisteredClient;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;

/** Loopback settings, of which a test changes a few. */
public final class TestSettings {
  public String domain = "example.org";
  public Settings.Media media = Settings.Media.DEFAULT;
  public String db;
  public List<RegisteredClient> clients = List.of();
  public int maxCalls;
  public int historyDays;

  public static Settings of(Path folder, String password, Consumer<TestSettings> change) {
    TestSettings s = new TestSettings();
    change.accept(s);
    Limits usual = Limits.DEFAULT;
    Limits limits =
        new Limits(
            usual.documentBytes(),
            usual.groupBytes(),
            usual.sipMessageBytes(),
            usual.profilesPerUser(),
            usual.clientsPerUser(),
            usual.subscriptionsPerUser(),
            usual.loginAttempts(),
            s.maxCalls,
            s.historyDays);
    return new Settings(
        folder,
        s.domain,
        Settings.Network.loopback(),
        s.media,
        s.db,
        null,
        null,
        s.clients,
        limits,
        Settings.Node.DEFAULT,
        password);
  }
}
