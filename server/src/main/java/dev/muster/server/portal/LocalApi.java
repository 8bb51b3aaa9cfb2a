package dev.muster.server.portal;

import dev.muster.server.http.Reply;
import dev.muster.server.identity.Caller;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The routes under {@code /api/v1}, without HTTP in between. */
public interface LocalApi {
  /**
   * Answers on this thread. A refusal comes as a problem.
   *
   * @param caller null for a route that needs no sign-in
   * @param target the path below {@code /api/v1/} with its query, percent-encoded
   * @param address where the caller is, for the limit on wrong passwords
   */
  Reply send(
      @Nullable Caller caller,
      String method,
      String target,
      Map<String, String> headers,
      byte[] body,
      String address);
}
