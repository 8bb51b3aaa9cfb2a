package dev.muster.server.identity;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.muster.core.xml.XmlWriter;
import dev.muster.server.base.Refusal;
import dev.muster.server.http.Reply;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A plain form that needs no script. */
record LoginPage(String domain, String action, String userName) {
  private static final String PAGE =
      """
      <!doctype html>
      <html lang="en">
      <meta charset="utf-8">
      <meta name="viewport" content="width=device-width, initial-scale=1">
      <title>Sign in to {domain}</title>
      <style>
      :root { color-scheme: light dark; font: 1rem/1.5 system-ui, sans-serif }
      main { max-width: 20rem; margin: 12vh auto; padding: 0 1rem }
      h1 { font-size: 1.4rem; overflow-wrap: anywhere }
      label, input, button { display: block; box-sizing: border-box; width: 100%; font: inherit }
      input, button { margin: .25rem 0 1rem; padding: .6rem }
      [role=alert] { border-left: .3rem solid #c62828; padding-left: .6rem }
      </style>
      <main>
      <h1>Sign in to {domain}</h1>
      {alert}
      <form method="post" action="{action}">
      <label>User name <input name="username" value="{user}" autocomplete="username"
        autocapitalize="none" required autofocus></label>
      <label>Password <input name="password" type="password" autocomplete="current-password"
        required></label>
      <button type="submit">Sign in</button>
      </form>
      </main>
      </html>
      """;
  private static final Pattern BLANK = Pattern.compile("\\{(\\w+)}");

  Reply show() {
    return show(200, "");
  }

  Reply show(Refusal refusal) {
    String alert = "<p role=\"alert\">" + XmlWriter.escapeAttribute(refusal.reason()) + "</p>";
    return show(refusal.status(), alert).with(refusal.headers());
  }

  private Reply show(int status, String alert) {
    Map<String, String> html =
        Map.of(
            "domain", XmlWriter.escapeAttribute(domain),
            "action", XmlWriter.escapeAttribute(action),
            "user", XmlWriter.escapeAttribute(userName),
            "alert", alert);
    String page =
        BLANK.matcher(PAGE).replaceAll(blank -> Matcher.quoteReplacement(html.get(blank.group(1))));
    return Reply.of(status, "text/html; charset=utf-8", page.getBytes(UTF_8))
        .with("Cache-Control", "no-store")
        .with("Referrer-Policy", "no-referrer")
        .with(
            "Content-Security-Policy",
            "default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'none'");
  }
}
