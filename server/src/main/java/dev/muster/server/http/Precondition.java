package dev.muster.server.http;

import dev.muster.server.base.Refusal;
import io.vertx.core.MultiMap;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** If-Match and If-None-Match (RFC 9110 13.1). ETags here are without their quotes. */
public record Precondition(@Nullable String ifMatch, @Nullable String ifNoneMatch) {
  public static final Precondition NONE = new Precondition(null, null);

  public static Precondition of(MultiMap headers) {
    return new Precondition(all(headers, "If-Match"), all(headers, "If-None-Match"));
  }

  private static @Nullable String all(MultiMap headers, String name) {
    return headers.contains(name) ? String.join(",", headers.getAll(name)) : null;
  }

  /** Whether the reader already has this revision. */
  public boolean isNotModified(String etag) {
    requireMatch(etag);
    return ifNoneMatch != null && lists(ifNoneMatch.replace("W/", ""), etag);
  }

  /**
   * Refuses with 412 unless a write may go ahead.
   *
   * @param etag null if there is nothing yet
   * @param stored false if what is served there is only a default
   */
  public void checkWrite(@Nullable String etag, boolean stored) {
    requireMatch(etag);
    if (stored && etag != null && isNotModified(etag)) {
      throw new Refusal(412, "If-None-Match failed: the document exists");
    }
  }

  private void requireMatch(@Nullable String etag) {
    if (ifMatch != null && (etag == null || !lists(ifMatch, etag))) {
      throw new Refusal(
          412,
          etag == null
              ? "If-Match failed: the document does not exist"
              : "If-Match failed: the document has changed since it was read; read it again");
    }
  }

  /** Some clients drop the quotes. */
  private static boolean lists(String header, String etag) {
    return Arrays.stream(header.split(",", -1))
        .map(String::strip)
        .anyMatch(tag -> tag.equals("*") || tag.equals(etag) || tag.equals('"' + etag + '"'));
  }
}
