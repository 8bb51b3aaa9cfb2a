package dev.muster.server.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.muster.core.McService;
import dev.muster.core.Words;
import dev.muster.protocol.sip.HeaderValue;
import dev.muster.server.base.Json;
import dev.muster.server.base.Refusal;
import io.vertx.core.MultiMap;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * An HTTP request that has arrived whole.
 *
 * @param query still percent-encoded
 */
public record Call(
    String method,
    String query,
    Map<String, String> pathParameters,
    MultiMap headers,
    String address,
    byte[] body) {

  public String path(String name) {
    return requireNonNull(pathParameters.get(name));
  }

  /** With one more parameter of the path. */
  public Call with(String name, String value) {
    Map<String, String> all = new HashMap<>(pathParameters);
    all.put(name, value);
    return new Call(method, query, all, headers, address, body);
  }

  public @Nullable String header(String name) {
    return headers.get(name);
  }

  public Form parameters() {
    return Form.parse(query);
  }

  /** The service that the query names, or else MCPTT. */
  public McService service() {
    return new Fields(parameters().fields()).service();
  }

  public Form form() {
    requireType("application/x-www-form-urlencoded");
    return Form.parse(new String(body, UTF_8));
  }

  public Map<?, ?> json() {
    requireType(method.equals("PATCH") ? "application/merge-patch+json" : "", "application/json");
    return Json.readObject(body);
  }

  /** Refuses with 415 unless the body has one of these media types. */
  public void requireType(String... accepted) {
    HeaderValue type = HeaderValue.parse(requireNonNullElse(header("Content-Type"), ""));
    List<String> types = Arrays.stream(accepted).filter(one -> !one.isEmpty()).toList();
    if (types.stream().noneMatch(type::is)) {
      throw new Refusal(
          415,
          "Content-Type must be "
              + String.join(" or ", types)
              + ", not "
              + Words.quote(type.value()));
    }
  }

  public Precondition precondition() {
    return Precondition.of(headers);
  }
}
