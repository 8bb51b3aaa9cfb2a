package dev.muster.console.browser;

import dev.muster.console.Console;
import dev.muster.server.MusterServer;
import dev.muster.server.Settings;
import dev.muster.testkit.Folders;
import dev.muster.testkit.TestClock;
import dev.muster.testkit.Web;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;

/** The one system and the one browser of all tests. JUnit closes it after the last. */
final class Stage implements AutoCloseable {
  final TestClock clock = new TestClock();
  final Path folder;
  final MusterServer server;
  final Web web;
  final Web admin;
  final Browser browser;
  final Map<String, PageSession> sessions = new HashMap<>();

  Stage() {
    try {
      folder = Files.createTempDirectory("muster-console");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    server =
        new MusterServer(
            Settings.of(folder.resolve("data"), Settings.Network.loopback(), BrowserTest.PASSWORD),
            clock,
            Console::mount);
    web = new Web(server.addresses().base());
    admin = web.as(web.token("admin", BrowserTest.PASSWORD, Web.ADMIN_SCOPE));
    browser = new Browser(server.addresses().base(), folder.resolve("chromium"));
  }

  @Override
  public void close() throws IOException {
    try (server) {
      browser.close();
    }
    Folders.delete(folder);
  }
}
