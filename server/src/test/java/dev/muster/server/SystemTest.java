package dev.muster.server;

import dev.muster.testkit.SipPeer;
import dev.muster.testkit.TestClock;
import dev.muster.testkit.Web;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;

/** One real system for each test class, on free loopback ports and a clock that stands still. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
public abstract class SystemTest {
  protected static final String PASSWORD = "correct horse";
  protected static final String PROFILE_TYPE = "application/vnd.3gpp.mcptt-user-profile+xml";

  protected final TestClock clock = new TestClock();
  protected Path folder;
  protected MusterServer server;
  protected Web web;
  protected Web admin;

  private final AtomicInteger people = new AtomicInteger();
  private final List<AutoCloseable> opened = new ArrayList<>();
  private Instant adminSince = Instant.MIN;

  /** A user with a token. */
  public record Person(String name, String token, Web web) {
    public String id() {
      return name.contains(":") ? name : "sip:" + name + "@example.org";
    }

    public String api() {
      return "/api/v1/users/" + name;
    }

    public String api(int index) {
      return api() + "/profiles/" + index;
    }

    /** The collection of profiles, relative to the XCAP root. */
    public String profiles() {
      return "org.3gpp.mcptt.user-profile/users/" + id() + "/";
    }

    public String sel(int index) {
      return profiles() + "mcptt-user-profile-" + index + ".xml";
    }

    public String xcap(int index) {
      return "/xcap-root/" + sel(index);
    }

    public String node(String steps) {
      return xcap(1) + "/~~/mcptt-user-profile" + steps;
    }
  }

  protected Settings settings() throws Exception {
    return Settings.of(folder, Settings.Network.loopback(), PASSWORD);
  }

  protected Web browser() throws Exception {
    return new Web(server.addresses().base());
  }

  @BeforeAll
  void start(@TempDir Path temporary) throws Exception {
    folder = temporary;
    restart();
  }

  protected void restart() throws Exception {
    if (server != null) {
      server.close();
    }
    server = new MusterServer(settings(), clock);
    web = browser();
    adminSince = Instant.MIN;
    signInAsAdministrator();
  }

  @BeforeEach
  protected void signInAsAdministrator() {
    if (clock.instant().isAfter(adminSince.plusSeconds(600))) {
      admin = web.as(web.token("admin", PASSWORD, Web.ADMIN_SCOPE));
      adminSince = clock.instant();
    }
  }

  @AfterEach
  protected void closePeers() throws Exception {
    for (AutoCloseable peer : opened) {
      peer.close();
    }
    opened.clear();
  }

  @AfterAll
  protected void stop() throws Exception {
    server.close();
  }

  protected Person person() {
    return person("Fire", "user");
  }

  protected Person person(String organization, String role) {
    String name = "user" + people.incrementAndGet();
    admin
        .put(
            "/api/v1/users/" + name,
            "{'organization':'%s','role':'%s','password':'%s'}"
                .formatted(organization, role, PASSWORD))
        .is(201);
    String token = web.token(name, PASSWORD, Web.USER_SCOPE + " muster:admin");
    return new Person(name, token, web.as(token));
  }

  protected SipPeer peer(String transport) throws IOException {
    return closeLater(SipPeer.open(transport, server.sipPort()));
  }

  protected <T extends AutoCloseable> T closeLater(T resource) {
    opened.add(resource);
    return resource;
  }

  /** The active profile of each of the user's clients. */
  protected List<Integer> active(Person person) {
    return admin
        .get(person.api() + "/clients")
        .is(200)
        .json()
        .valueStream()
        .map(client -> client.path("activeProfile").asInt())
        .toList();
  }
}
