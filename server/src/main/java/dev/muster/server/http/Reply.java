package dev.muster.server.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.muster.core.xml.Finding;
import dev.muster.protocol.sip.HeaderValue;
import dev.muster.server.base.Json;
import dev.muster.server.base.Refusal;
import io.netty.buffer.Unpooled;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.core.internal.buffer.BufferInternal;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** An HTTP response. */
public record Reply(int status, List<Map.Entry<String, String>> headers, byte[] body) {
  public static Reply empty(int status) {
    return new Reply(status, List.of(), new byte[0]);
  }

  public static Reply of(int status, String mediaType, byte[] body) {
    return new Reply(status, List.of(Map.entry("Content-Type", mediaType)), body);
  }

  public static Reply json(int status, Object value) {
    return of(status, "application/json", Json.write(value));
  }

  public static Reply text(int status, String line) {
    return of(status, "text/plain; charset=utf-8", (line + "\n").getBytes(UTF_8))
        .with("X-Content-Type-Options", "nosniff");
  }

  public static Reply text(Refusal refusal) {
    return text(refusal.status(), refusal.reason()).with(refusal.headers());
  }

  /** RFC 9457. */
  public static Reply problem(Refusal refusal) {
    return problem(refusal, Map.of());
  }

  /** With extension members. */
  public static Reply problem(Refusal refusal, Map<String, @Nullable Object> more) {
    String title = HttpResponseStatus.valueOf(refusal.status()).reasonPhrase();
    Map<String, @Nullable Object> problem =
        Json.object(
            "type",
            "about:blank",
            "title",
            title,
            "status",
            refusal.status(),
            "detail",
            refusal.reason());
    problem.putAll(more);
    return of(refusal.status(), "application/problem+json", Json.write(problem))
        .with(refusal.headers());
  }

  public Reply with(String name, String value) {
    return with(Map.of(name, value));
  }

  public Reply with(Map<String, String> more) {
    List<Map.Entry<String, String>> all = new ArrayList<>(headers);
    all.addAll(more.entrySet());
    return new Reply(status, all, body);
  }

  public Reply withEtag(String etag) {
    return with("ETag", '"' + etag + '"');
  }

  /** Adds a Warning header for each finding. Headers hold only ASCII. */
  public Reply withWarnings(List<Finding> warnings) {
    Reply reply = this;
    for (Finding warning : warnings) {
      String text = warning.toString().replaceAll("[^ -~]", "?");
      text = text.substring(0, Math.min(text.length(), 200));
      reply = reply.with("Warning", "299 muster " + HeaderValue.quote(text));
    }
    return reply;
  }

  public void sendTo(HttpServerResponse response) {
    if (response.closed() || response.ended()) {
      return;
    }
    response.setStatusCode(status);
    headers.forEach(header -> response.headers().add(header.getKey(), header.getValue()));
    response.end(BufferInternal.buffer(Unpooled.wrappedBuffer(body)));
  }
}
