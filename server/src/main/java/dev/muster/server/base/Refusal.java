package dev.muster.server.base;

import java.util.Map;

/** A request is refused, with an HTTP status. The message names the cause and holds no secret. */
public final class Refusal extends RuntimeException {
  private final int status;
  private final Map<String, String> headers;

  public Refusal(int status, String cause) {
    this(status, cause, Map.of());
  }

  public Refusal(int status, String cause, Map<String, String> headers) {
    super(cause, null, false, false);
    this.status = status;
    this.headers = headers;
  }

  public static Refusal badRequest(String cause) {
    return new Refusal(400, cause);
  }

  public static Refusal forbidden(String cause) {
    return new Refusal(403, cause);
  }

  public static Refusal notFound(String cause) {
    return new Refusal(404, cause);
  }

  public static Refusal conflict(String cause) {
    return new Refusal(409, cause);
  }

  public static Refusal unavailable(String cause) {
    return new Refusal(503, cause, Map.of("Retry-After", "1"));
  }

  public int status() {
    return status;
  }

  public Map<String, String> headers() {
    return headers;
  }

  public String reason() {
    return String.valueOf(getMessage());
  }
}
