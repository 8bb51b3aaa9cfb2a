package dev.muster.console.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.muster.core.Secrets;
import dev.muster.core.Words;
import dev.muster.server.base.Refusal;
import dev.muster.server.http.Call;
import dev.muster.server.http.Reply;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.zip.GZIPOutputStream;

/** The style sheets and scripts, from the jar. An address changes whenever its content does. */
public final class Assets {
  private static final String WEBJARS = "/META-INF/resources/webjars/";
  private static final Map<String, String> RESOURCES =
      Map.of(
          "tabler.css", WEBJARS + "tabler__core/1.4.0/dist/css/tabler.min.css",
          "htmx.js", WEBJARS + "htmx.org/2.0.4/dist/htmx.min.js",
          "console.css", "console.css",
          "console.js", "console.js",
          "editor.js", "editor.js",
          "picker.js", "picker.js",
          "icon.svg", "icon.svg");
  private static final Map<String, String> TYPES =
      Map.of("css", "text/css", "js", "text/javascript", "svg", "image/svg+xml");
  private static final Map<String, Asset> LOADED = new ConcurrentHashMap<>();

  private Assets() {}

  private record Asset(byte[] plain, byte[] zipped, String version) {}

  public static Link link(String name) {
    return Link.page("assets", name).with("v", asset(name).version());
  }

  static Reply serve(Call call) {
    String name = call.path("name");
    Asset asset = asset(name);
    boolean zip = requireNonNullElse(call.header("Accept-Encoding"), "").contains("gzip");
    String type = TYPES.get(name.substring(name.indexOf('.') + 1)) + "; charset=utf-8";
    return Reply.of(200, type, zip ? asset.zipped() : asset.plain())
        .with(zip ? Map.of("Content-Encoding", "gzip") : Map.of())
        .with("Vary", "Accept-Encoding")
        .with("Cache-Control", "max-age=31536000, immutable")
        .with("X-Content-Type-Options", "nosniff");
  }

  private static Asset asset(String name) {
    String resource = RESOURCES.get(name);
    if (resource == null) {
      throw Refusal.notFound("there is no file " + Words.quote(name));
    }
    return LOADED.computeIfAbsent(resource, Assets::load);
  }

  private static Asset load(String resource) {
    ByteArrayOutputStream zipped = new ByteArrayOutputStream();
    try (InputStream in = requireNonNull(Assets.class.getResourceAsStream(resource), resource)) {
      byte[] plain = in.readAllBytes();
      try (GZIPOutputStream out = new GZIPOutputStream(zipped)) {
        out.write(plain);
      }
      return new Asset(
          plain, zipped.toByteArray(), Secrets.digest(new String(plain, UTF_8)).substring(0, 12));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
