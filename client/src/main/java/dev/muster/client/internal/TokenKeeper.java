package dev.muster.client.internal;

import dev.muster.client.MusterException;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Clock;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Keeps a valid access token at hand. Not thread-safe. */
public final class TokenKeeper {
  private IdentityClient identity;
  private final Clock clock;
  private TokenSet tokens;
  private @Nullable Function<IdentityClient, TokenSet> login;

  public TokenKeeper(IdentityClient identity, TokenSet tokens, Clock clock) {
    this.identity = identity;
    this.tokens = tokens;
    this.clock = clock;
  }

  public TokenSet tokens() {
    return tokens;
  }

  /** Renews at half of the lifetime. Until the end, the old token covers a server's trouble. */
  public String accessToken() {
    long now = clock.instant().getEpochSecond();
    if (now >= tokens.renewAt()) {
      try {
        renew();
      } catch (MusterException e) {
        if (e.reason() != MusterException.Reason.UNAVAILABLE || now >= tokens.expiresAt()) {
          throw e;
        }
      }
    }
    return tokens.accessToken();
  }

  /** The identity server may have moved since the tokens were stored. */
  void use(IdentityClient current) {
    identity = current;
  }

  /**
   * How to sign in anew if the tokens of an offline sign-in turn out to be dead. Null forgets it.
   */
  void fallBackOn(@Nullable Function<IdentityClient, TokenSet> newLogin) {
    login = newLogin;
  }

  void renew() {
    try {
      tokens =
          login != null && tokens.refreshToken().isEmpty()
              ? login.apply(identity)
              : identity.refresh(tokens, "");
    } catch (MusterException e) {
      if (login == null
          || e.reason() != MusterException.Reason.SIGNED_OUT
          || tokens.refreshToken().isEmpty()) {
        throw e;
      }
      tokens = login.apply(identity);
    }
  }

  /** An access token that is good for nothing else, to show to another system's server. */
  String narrowedTo(String scope) {
    TokenSet narrow = identity.refresh(tokens, scope);
    tokens =
        new TokenSet(
            tokens.mcpttId(),
            tokens.accessToken(),
            narrow.refreshToken(),
            narrow.retryKey(),
            tokens.renewAt(),
            tokens.expiresAt());
    return narrow.accessToken();
  }

  /** Sends the request with the token, and once more with a new one if that is refused. */
  public HttpResponse<byte[]> send(Http http, HttpRequest.Builder request) {
    HttpResponse<byte[]> response =
        http.send(request.setHeader("Authorization", "Bearer " + accessToken()));
    if (response.statusCode() != 401) {
      return response;
    }
    renew();
    return http.send(request.setHeader("Authorization", "Bearer " + accessToken()));
  }

  /** An access token of another identity server. */
  String tokenOf(String tokenEndpoint, String scope) {
    return identity.exchange(accessToken(), tokenEndpoint, scope);
  }

  /** What signs the user in at a partner's identity server. */
  String assertionFor(String tokenEndpoint) {
    return identity.vouch(accessToken(), tokenEndpoint);
  }

  public void revoke() {
    if (!tokens.refreshToken().isEmpty()) {
      identity.revoke(tokens);
      tokens = TokenSet.stored(tokens.mcpttId(), "", "");
    }
  }
}
