package dev.muster.server.identity;

import dev.muster.server.base.Refusal;
import dev.muster.server.http.Reply;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.CompletionException;

/** An error of RFC 6749 4.1.2.1 or 5.2. */
final class OAuthError extends RuntimeException {
  private final String code;

  OAuthError(String code, String description) {
    super(description, null, false, false);
    this.code = code;
  }

  static OAuthError invalidGrant(String description) {
    return new OAuthError("invalid_grant", description);
  }

  Map<String, String> fields() {
    Map<String, String> fields = new LinkedHashMap<>();
    fields.put("error", code);
    // The RFC allows only these characters.
    fields.put(
        "error_description", String.valueOf(getMessage()).replaceAll("[^ !#-\\[\\]-~]", "?"));
    return fields;
  }

  Reply toReply() {
    return code.equals("invalid_client")
        ? Reply.json(401, fields()).with("WWW-Authenticate", "Basic realm=\"muster\"")
        : Reply.json(400, fields());
  }

  static Reply render(Refusal refusal) {
    String code = refusal.status() >= 500 ? "temporarily_unavailable" : "invalid_request";
    return Reply.json(refusal.status(), new OAuthError(code, refusal.reason()).fields())
        .with(refusal.headers());
  }

  /** RFC 7523 3.1. What is no fault of the assertion is thrown on. */
  static Reply ofAssertion(Throwable failure) {
    Throwable cause = failure instanceof CompletionException ? failure.getCause() : failure;
    if (cause instanceof Refusal refusal && refusal.status() < 500) {
      return invalidGrant(refusal.reason()).toReply();
    }
    if (cause instanceof OAuthError error) {
      return error.toReply();
    }
    throw new CompletionException(cause);
  }
}
