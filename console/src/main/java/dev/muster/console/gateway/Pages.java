package dev.muster.console.gateway;

import dev.muster.console.web.Asset;
import dev.muster.console.web.Views;
import dev.muster.server.base.Json;
import dev.muster.server.base.Refusal;
import dev.muster.server.http.Call;
import dev.muster.server.http.Endpoints;
import dev.muster.server.http.Reply;
import dev.muster.server.portal.Portal;
import java.util.List;
import java.util.Map;

/** The two pages and their scripts. They hold no data, and so need no sign-in. */
final class Pages {
  private static final String LEAFLET = Asset.WEBJARS + "leaflet/1.9.4/dist/";
  private static final Map<String, String> LIBRARIES =
      Map.of("leaflet.js", LEAFLET + "leaflet-src.esm.js", "leaflet.css", LEAFLET + "leaflet.css");

  private Pages() {}

  static void mount(Portal portal, String mapTiles) {
    Endpoints endpoints = new Endpoints(portal.workers(), 0, Reply::text);
    String tileServer = mapTiles.replaceFirst("^(https?://[^/]+).*", " $1");
    Map<String, String> headers =
        Map.of(
            "Content-Security-Policy",
            "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:"
                + tileServer
                + "; connect-src 'self'; form-action 'none'; base-uri 'none'; frame-ancestors 'none'",
            "X-Content-Type-Options",
            "nosniff",
            "Referrer-Policy",
            "strict-origin",
            "Cross-Origin-Opener-Policy",
            "same-origin",
            "Cache-Control",
            "no-store");
    for (String page : List.of("radio", "dispatch")) {
      portal
          .router()
          .get("/" + page)
          .handler(
              endpoints.route(
                  call -> Views.render(200, "client/" + page, Json.object()).with(headers)));
    }
    portal.router().get("/radio/assets/:name").handler(endpoints.route(Pages::asset));
  }

  /**
   * Modules name each other without a version, so a browser asks each time whether its copy holds.
   */
  private static Reply asset(Call call) {
    String name = call.path("name");
    if (!name.matches("[a-z0-9]+\\.(js|css)")) {
      throw Refusal.notFound("there is no such file");
    }
    return Asset.of(LIBRARIES.getOrDefault(name, "/dev/muster/console/gateway/" + name))
        .reply(call, "no-cache");
  }
}
