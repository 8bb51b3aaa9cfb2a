package dev.muster.console.browser;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.muster.testkit.Web;
import java.net.URI;
import java.time.Clock;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.RegisterExtension;

/**
 * A test of pages. All share one system, so each uses names of its own. A test starts signed in as
 * admin, and fails if the browser has complained of a script or of the content security policy.
 */
public abstract class BrowserTest {
  protected static final String PASSWORD = "correct horse";
  protected static final String API = "/api/v1/";

  protected Browser browser;
  protected Clock clock;
  protected URI base;
  protected Web web;
  protected Web admin;
  private Stage stage;

  @RegisterExtension
  final BeforeEachCallback sharing =
      context ->
          stage =
              context
                  .getRoot()
                  .getStore(ExtensionContext.Namespace.GLOBAL)
                  .computeIfAbsent(Stage.class, unused -> new Stage(), Stage.class);

  @BeforeEach
  protected void enter() {
    browser = stage.browser;
    base = stage.server.addresses().base();
    clock = stage.clock;
    web = stage.web;
    admin = stage.admin;
    actAs("admin");
  }

  @AfterEach
  protected void leave() {
    // Live parts stop asking, before the next test changes the session under them.
    browser.open("about:blank");
    assertThat(browser.complaints()).isEmpty();
  }

  protected PageSession session(String user) {
    return stage.sessions.computeIfAbsent(user, name -> PageSession.signIn(web, name, PASSWORD));
  }

  /** Signs the browser in without the form. */
  protected void actAs(String user) {
    browser.useCookie(session(user).cookie());
  }

  /** Creates a user with a password. */
  protected void enrol(String name, String organization, String role) {
    admin
        .put(
            API + "users/" + name,
            "{'organization':'%s','role':'%s','password':'%s'}"
                .formatted(organization, role, PASSWORD))
        .is(201);
  }

  /** Creates a user who cannot sign in, which is quicker. */
  protected void list(String name, String organization) {
    admin.put(API + "users/" + name, "{'organization':'%s'}".formatted(organization)).is(201);
  }

  protected JsonNode get(String path) {
    return admin.get(API + path).is(200).json();
  }

  protected JsonNode profile(String user) {
    return get("users/" + user + "/profiles/1");
  }
}
