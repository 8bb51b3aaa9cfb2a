package dev.muster.console.pages;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import dev.muster.console.web.Data;
import dev.muster.server.http.Reply;

/** Files that the browser saves. */
final class Downloads {
  private Downloads() {}

  /**
   * @param name a fixed name, never a user's text
   */
  static Reply file(String name, String type, byte[] content) {
    return Reply.of(200, type, content)
        .with("Content-Disposition", "attachment; filename=\"" + name + "\"");
  }

  /** A user name starts with a letter or digit and has no separator, so none needs quoting. */
  static Reply activations(Data report) {
    String rows =
        report.items("activations").stream()
            .map(
                link -> String.join(",", link.text("name"), link.text("url"), link.text("expires")))
            .collect(joining("\r\n", "\uFEFFname,activation link,expires\r\n", "\r\n"));
    return file("activation-links.csv", "text/csv; charset=utf-8", rows.getBytes(UTF_8));
  }
}
