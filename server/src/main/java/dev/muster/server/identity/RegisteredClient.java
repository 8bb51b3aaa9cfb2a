package dev.muster.server.identity;

import java.net.URI;
import java.net.URISyntaxException;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * An OAuth client (RFC 6749 2).
 *
 * @param secret null for a public client
 */
public record RegisteredClient(String id, List<String> redirectUris, @Nullable String secret) {
  /** Muster's own command and library. It may be redirected to any loopback address. */
  static final RegisteredClient CLI = new RegisteredClient("muster-cli", List.of(), null);

  private static final Set<String> LOOPBACK = Set.of("127.0.0.1", "[::1]", "localhost");

  boolean allows(String redirectUri) {
    try {
      URI uri = new URI(redirectUri);
      return uri.getRawFragment() == null
          && (equals(CLI)
              ? isLoopback(uri)
              : redirectUris.contains(redirectUri)
                  || (isLoopback(uri) && redirectUris.contains(withoutPort(uri))));
    } catch (URISyntaxException e) {
      return false;
    }
  }

  private static boolean isLoopback(URI uri) {
    return ("http".equals(uri.getScheme()) || "https".equals(uri.getScheme()))
        && uri.getRawUserInfo() == null
        && LOOPBACK.contains(String.valueOf(uri.getHost()).toLowerCase(Locale.ROOT));
  }

  /** A native app takes whichever port is free (RFC 8252 7.3). */
  private static String withoutPort(URI uri) {
    return uri.toString().replaceFirst(":" + uri.getPort(), "");
  }

  @Override
  public String toString() {
    return id;
  }
}
