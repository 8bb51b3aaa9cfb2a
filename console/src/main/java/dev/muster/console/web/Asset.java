package dev.muster.console.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.muster.core.Secrets;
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

/** A style sheet, script or picture from the jar. */
public record Asset(String mediaType, byte[] plain, byte[] zipped, String version) {
  public static final String WEBJARS = "/META-INF/resources/webjars/";

  private static final Map<String, String> TYPES =
      Map.of("css", "text/css", "js", "text/javascript", "svg", "image/svg+xml");
  private static final Map<String, Asset> LOADED = new ConcurrentHashMap<>();

  /** Refuses with 404 if the jar has no such resource. */
  public static Asset of(String resource) {
    return LOADED.computeIfAbsent(resource, Asset::load);
  }

  private static Asset load(String resource) {
    String type = TYPES.get(resource.substring(resource.lastIndexOf('.') + 1));
    ByteArrayOutputStream zipped = new ByteArrayOutputStream();
    try (InputStream in = Asset.class.getResourceAsStream(resource)) {
      if (in == null || type == null) {
        throw Refusal.notFound("there is no such file");
      }
      byte[] plain = in.readAllBytes();
      try (GZIPOutputStream out = new GZIPOutputStream(zipped)) {
        out.write(plain);
      }
      return new Asset(
          type,
          plain,
          zipped.toByteArray(),
          Secrets.digest(new String(plain, UTF_8)).substring(0, 12));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public Reply reply(Call call, String cacheControl) {
    boolean zip = requireNonNullElse(call.header("Accept-Encoding"), "").contains("gzip");
    Reply reply =
        requireNonNullElse(call.header("If-None-Match"), "").contains(version)
            ? Reply.empty(304)
            : Reply.of(200, mediaType + "; charset=utf-8", zip ? zipped : plain)
                .with(zip ? Map.of("Content-Encoding", "gzip") : Map.of());
    return reply
        .with("ETag", "W/\"" + version + "\"")
        .with("Vary", "Accept-Encoding")
        .with("Cache-Control", cacheControl)
        .with("X-Content-Type-Options", "nosniff");
  }
}
