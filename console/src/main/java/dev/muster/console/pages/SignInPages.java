package dev.muster.console.pages;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.muster.console.web.Api;
import dev.muster.console.web.Link;
import dev.muster.console.web.Request;
import dev.muster.console.web.Site;
import dev.muster.core.Percent;
import dev.muster.server.base.Refusal;
import dev.muster.server.http.Reply;
import java.util.Map;

/** Signing in and out, and setting a first password from an activation link. */
public final class SignInPages {
  private SignInPages() {}

  public static void mount(Site site) {
    site.open(
        "/sign-in",
        r -> r.page("sign-in"),
        r -> r.signIn(r.text("username"), r.input().raw("password"), r.text("next")));
    site.post("/sign-out", r -> r.signOut(Link.page("sign-in").with("after", "sign-out")));
    site.get("/session", r -> Reply.of(200, "text/plain", r.token().getBytes(UTF_8)));
    site.open("/activate", SignInPages::activation, SignInPages::activate);
  }

  private static Reply activation(Request r) {
    return withToken(r)
        .find(Link.api("activation"))
        .map(user -> r.page("activate", "user", user))
        .orElseThrow(
            () ->
                new Refusal(
                    410,
                    "this activation link has been used or replaced, or is too old;"
                        + " ask your administrator for a new one"));
  }

  private static Reply activate(Request r) {
    String name = withToken(r).get(Link.api("activation")).text("name");
    withToken(r).put(Link.api("activation"), Map.of("password", newPassword(r)));
    return r.redirect(Link.page("sign-in").with("after", "password").with("username", name));
  }

  private static Api withToken(Request r) {
    return r.api().with("Authorization", "Bearer " + Percent.encode(r.text("token"), ""));
  }

  static String newPassword(Request r) {
    String password = r.input().raw("password");
    if (!password.equals(r.input().raw("again"))) {
      throw Refusal.badRequest("the two new passwords differ");
    }
    return password;
  }
}
