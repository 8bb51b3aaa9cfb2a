package dev.muster.console.browser;

import dev.muster.testkit.Web;
import java.util.stream.Stream;

/** A sign-in to the pages over plain HTTP, for what a browser would not send or does not show. */
public record PageSession(Web web, String cookie, String csrf) {
  private static final String TOKEN = "name=\"csrf\" value=\"([^\"]+)\"";

  public static PageSession signIn(Web web, String user, String password) {
    Web.Answer form = web.get("/console/sign-in").is(200);
    String cookie =
        cookieOf(
            web.with("Cookie", cookieOf(form))
                .post(
                    "/console/sign-in",
                    "csrf",
                    Web.find(TOKEN, form.text()),
                    "username",
                    user,
                    "password",
                    password)
                .is(303));
    Web signedIn = web.with("Cookie", cookie);
    return new PageSession(
        signedIn, cookie, Web.find(TOKEN, signedIn.get("/console/me").is(200).text()));
  }

  private static String cookieOf(Web.Answer answer) {
    return Web.find("^([^;]+)", answer.header("Set-Cookie"));
  }

  public Web.Answer get(String path) {
    return web.get(path);
  }

  /** Sends a form with the session's token. */
  public Web.Answer post(String path, String... namesAndValues) {
    return web.post(
        path,
        Stream.concat(Stream.of("csrf", csrf), Stream.of(namesAndValues)).toArray(String[]::new));
  }
}
