package dev.muster.console.web;

import dev.muster.core.Words;
import dev.muster.server.base.Refusal;
import dev.muster.server.http.Call;
import dev.muster.server.http.Reply;
import java.util.Map;

/** The style sheets and scripts, from the jar. An address changes whenever its content does. */
public final class Assets {

  private static final Map<String, String> RESOURCES =
      Map.of(
          "tabler.css", Asset.WEBJARS + "tabler__core/1.4.0/dist/css/tabler.min.css",
          "htmx.js", Asset.WEBJARS + "htmx.org/2.0.4/dist/htmx.min.js",
          "console.css", "console.css",
          "console.js", "console.js",
          "editor.js", "editor.js",
          "picker.js", "picker.js",
          "icon.svg", "icon.svg");

  private Assets() {}

  public static Link link(String name) {
    return Link.page("assets", name).with("v", asset(name).version());
  }

  static Reply serve(Call call) {
    return asset(call.path("name")).reply(call, "max-age=31536000, immutable");
  }

  private static Asset asset(String name) {
    String resource = RESOURCES.get(name);
    if (resource == null) {
      throw Refusal.notFound("there is no file " + Words.quote(name));
    }
    return Asset.of(resource);
  }
}
