package dev.muster.console.web;

import dev.muster.core.Secrets;
import dev.muster.core.Words;
import dev.muster.server.base.Refusal;
import dev.muster.server.http.Reply;
import io.netty.handler.codec.http.cookie.Cookie;
import io.netty.handler.codec.http.cookie.ServerCookieDecoder;
import io.vertx.core.MultiMap;
import java.net.URI;
import java.util.Map;

/** The cookies, and what keeps other sites from using or reading the pages. */
final class Guard {
  private static final Map<String, String> HEADERS =
      Map.of(
          "Content-Security-Policy",
          "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:;"
              + " connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'",
          "X-Content-Type-Options",
          "nosniff",
          // No path, so no activation token. With no-referrer, browsers would withhold Origin too.
          "Referrer-Policy",
          "strict-origin",
          "Cross-Origin-Opener-Policy",
          "same-origin",
          "Cross-Origin-Resource-Policy",
          "same-origin",
          "Cache-Control",
          "no-store");

  private final URI base;
  private final boolean secure;

  /** Holds the secret of a session. */
  final String sessionCookie;

  /** Ties a form to its browser before there is a session. */
  final String formCookie;

  Guard(URI base) {
    this.base = base;
    secure = base.getScheme().equals("https");
    // Browsers share cookies among the ports of a host.
    String name = (secure ? "__Host-" : "") + "muster" + (base.getPort() < 0 ? "" : base.getPort());
    sessionCookie = name + "-session";
    formCookie = name + "-form";
  }

  /** Empty if the request has none. */
  static String cookie(MultiMap headers, String name) {
    return headers.getAll("Cookie").stream()
        .flatMap(header -> ServerCookieDecoder.STRICT.decodeAll(header).stream())
        .filter(cookie -> cookie.name().equals(name))
        .map(Cookie::value)
        .findFirst()
        .orElse("");
  }

  /** An empty value removes the cookie. */
  Reply setCookie(Reply reply, String name, String value) {
    return reply.with(
        "Set-Cookie",
        "%s=%s; HttpOnly; SameSite=Strict; %s%s"
            .formatted(
                name,
                value,
                secure ? "Secure; Path=/" : "Path=" + Link.ROOT,
                value.isEmpty() ? "; Max-Age=0" : ""));
  }

  /** What the forms of a cookie's holder carry. It does not give the cookie away. */
  static String token(String secret) {
    return Secrets.digest("form " + secret);
  }

  static void checkToken(String secret, Input input) {
    if (secret.isEmpty() || !Secrets.same(token(secret), input.raw("csrf"))) {
      throw Refusal.forbidden(
          "this form is from an earlier sign-in or another site, so nothing was done;"
              + " open the page again");
    }
  }

  void checkOrigin(MultiMap headers) {
    String origin = headers.get("Origin");
    String scheme = base.getScheme() + "://";
    if (origin != null
        && !origin.equalsIgnoreCase(scheme + base.getRawAuthority())
        && !origin.equalsIgnoreCase(scheme + headers.get("Host"))) {
      throw Refusal.forbidden("this form was sent from another site, " + Words.quote(origin));
    }
  }

  static Reply protect(Reply reply) {
    return reply.with(HEADERS);
  }
}
