package dev.muster.server.identity;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.muster.core.Secrets;
import dev.muster.protocol.mcptt.Mcptt;
import dev.muster.server.base.Json;
import dev.muster.server.base.Refusal;
import dev.muster.server.http.Call;
import dev.muster.server.http.Form;
import dev.muster.server.http.Reply;
import dev.muster.server.store.Device;
import dev.muster.server.store.Session;
import dev.muster.server.store.Store;
import dev.muster.server.store.Transaction;
import dev.muster.server.store.User;
import java.time.Duration;
import java.time.Instant;
import java.util.Base64;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Exchanges codes, rotates refresh tokens (RFC 9700 4.14.2) and revokes sessions (RFC 7009). */
final class TokenEndpoint {
  private static final Duration REFRESH_LIFETIME = Duration.ofDays(30);

  /** A spare radio may lie on a shelf for years. */
  private static final Duration DEVICE_LIFETIME = Duration.ofDays(3650);

  /** A device that falls silent at a partner has most likely left, and its visit should end. */
  private static final Duration VISITOR_LIFETIME = Duration.ofDays(1);

  private static final String ACTOR = "muster";

  private final Store store;
  private final Tokens tokens;
  private final Authenticator authenticator;
  private final Map<String, RegisteredClient> clients;
  private final AuthorizationCodes codes;
  private final Federation federation;

  TokenEndpoint(
      Store store,
      Tokens tokens,
      Authenticator authenticator,
      Map<String, RegisteredClient> clients,
      AuthorizationCodes codes,
      Federation federation) {
    this.federation = federation;
    this.authenticator = authenticator;
    this.store = store;
    this.tokens = tokens;
    this.clients = clients;
    this.codes = codes;
  }

  /** A part that names the session for good, and a part that changes at each use. */
  private record RefreshToken(String family, String secret) {
    static RefreshToken parse(String text) {
      String[] parts = text.split("\\.", 2);
      return new RefreshToken(parts[0], parts.length == 2 ? parts[1] : "");
    }

    RefreshToken next() {
      return new RefreshToken(family, Secrets.randomToken());
    }

    String text() {
      return family + "." + secret;
    }
  }

  private record Issued(User user, Session session, RefreshToken refresh, String scope) {}

  CompletableFuture<Reply> token(Call call) {
    try {
      Form form = call.form();
      RegisteredClient client = client(call, form);
      String grant = form.required("grant_type");
      return grant.equals(Mcptt.JWT_BEARER)
          ? admit(client, form)
          : CompletableFuture.completedFuture(
              switch (grant) {
                case "authorization_code" -> exchange(client, form);
                case "refresh_token" -> refresh(client, form);
                case Mcptt.TOKEN_EXCHANGE ->
                    new TokenExchange(store, tokens, authenticator, federation)
                        .exchange(client, form);
                default ->
                    throw new OAuthError(
                        "unsupported_grant_type",
                        "see grant_types_supported of the discovery document");
              });
    } catch (OAuthError error) {
      return CompletableFuture.completedFuture(error.toReply());
    }
  }

  /** A visitor's sign-in (RFC 7523 2.1). */
  private CompletableFuture<Reply> admit(RegisteredClient client, Form form) {
    String scope = form.required("scope");
    return federation
        .admit(
            form.required("assertion"),
            (tx, admission) -> {
              String granted = Scopes.grant(scope, admission.services());
              if (granted.isEmpty() || granted.equals(Scopes.OPENID)) {
                throw new OAuthError(
                    "invalid_scope", "scope has nothing of a service that the user may migrate in");
              }
              return open(tx, admission.session(), admission.visitor(), client, granted, tx.now());
            })
        .thenApply(issued -> answer(issued, null))
        .exceptionally(OAuthError::ofAssertion);
  }

  private Reply exchange(RegisteredClient client, Form form) {
    AuthorizationCodes.Grant grant = codes.find(form.required("code"));
    Form request = grant.request();
    if (grant.used().getAndSet(true)) {
      store.update(ACTOR, tx -> tx.revokeSession(grant.session()));
      throw OAuthError.invalidGrant("the code was used before; its tokens are now revoked");
    }
    if (!request.required("client_id").equals(client.id())
        || !form.get("redirect_uri").equals(request.get("redirect_uri"))) {
      throw OAuthError.invalidGrant("the code is for another client or redirect_uri");
    }
    String verifier = form.get("code_verifier").orElse("");
    if (!Secrets.same(Secrets.digest(verifier), request.required("code_challenge"))) {
      throw OAuthError.invalidGrant("code_verifier does not match the code_challenge");
    }
    Issued issued = store.write(ACTOR, tx -> open(tx, grant, client));
    return answer(issued, request.get("nonce").orElse(null));
  }

  private static Issued open(
      Transaction tx, AuthorizationCodes.Grant grant, RegisteredClient client) {
    User user = tx.get(grant.user().id()).user();
    if (user == null || !Objects.equals(user.passwordHash(), grant.user().passwordHash())) {
      throw OAuthError.invalidGrant("the account changed during the login");
    }
    return open(
        tx,
        grant.session(),
        user,
        client,
        Scopes.grant(grant.request().required("scope"), user),
        grant.issued());
  }

  private static Issued open(
      Transaction tx,
      String id,
      User user,
      RegisteredClient client,
      String scope,
      Instant signedIn) {
    RefreshToken refresh = new RefreshToken(Secrets.randomTag(), "").next();
    Session session =
        new Session(
            id,
            user.name(),
            client.id(),
            scope,
            Secrets.digest(refresh.family()),
            Secrets.digest(refresh.secret()),
            null,
            signedIn,
            tx.now().plus(lifetimeFor(user)));
    tx.tables().sessions().deleteExpired(tx.now());
    tx.tables().sessions().put(session);
    return new Issued(user, session, refresh, session.scope());
  }

  private static Duration lifetimeFor(User user) {
    return user.isVisitor() ? VISITOR_LIFETIME : REFRESH_LIFETIME;
  }

  /** The refresh token of a device's new credential, which replaces any earlier one. */
  static String enrol(Transaction tx, User user, String clientId) {
    String device = Scopes.DEVICE + Device.key(clientId);
    tx.tables().sessions().idsOn(clientId, device).forEach(tx::revokeSession);
    RefreshToken refresh = new RefreshToken(Secrets.randomTag(), "").next();
    Session session =
        new Session(
            Secrets.randomTag(),
            user.name(),
            RegisteredClient.CLI.id(),
            String.join(
                " ",
                Mcptt.SERVICE_SCOPE,
                Mcptt.CONFIGURATION_SCOPE,
                Mcptt.GROUP_SCOPE,
                Mcptt.KEY_SCOPE,
                device),
            Secrets.digest(refresh.family()),
            Secrets.digest(refresh.secret()),
            null,
            tx.now(),
            tx.now().plus(DEVICE_LIFETIME));
    tx.tables().sessions().put(session);
    tx.tables().sessions().usedBy(session.id(), clientId);
    return refresh.text();
  }

  private Reply refresh(RegisteredClient client, Form form) {
    RefreshToken token = RefreshToken.parse(form.required("refresh_token"));
    store
        .read(tables -> tables.sessions().revokedWith(Secrets.digest(token.family())))
        .ifPresent(authenticator::checkDeviceOf);
    return store
        .write(ACTOR, tx -> rotate(tx, client, token, form))
        .map(issued -> answer(issued, null))
        .orElseThrow(
            () ->
                OAuthError.invalidGrant(
                    "the refresh token was used before; its session is now revoked"));
  }

  /** Empty if the token was replayed, which ends the session. */
  private static Optional<Issued> rotate(
      Transaction tx, RegisteredClient client, RefreshToken token, Form form) {
    Session old =
        tx.tables()
            .sessions()
            .find(Secrets.digest(token.family()))
            .filter(
                found -> found.expires().isAfter(tx.now()) && found.clientId().equals(client.id()))
            .orElseThrow(
                () -> OAuthError.invalidGrant("the refresh token is unknown, expired or revoked"));
    // A radio often loses the answer. Whoever also knows the key of that request may repeat it.
    String retry =
        form.get("retry_key").map(key -> Secrets.digest(token.text() + key)).orElse(null);
    boolean repeated = retry != null && retry.equals(old.retryDigest());
    if (!repeated && !Secrets.same(Secrets.digest(token.secret()), old.refreshDigest())) {
      tx.revokeSession(old.id());
      return Optional.empty();
    }
    String scope = form.get("scope").orElse(old.scope());
    if (!Scopes.parse(old.scope()).containsAll(Scopes.parse(scope))) {
      throw new OAuthError("invalid_scope", "a refresh can narrow the scope, not widen it");
    }
    Optional<String> device = Scopes.deviceIn(Scopes.parse(old.scope()));
    User user = tx.tables().users().named(old.userName()).orElseThrow();
    RefreshToken next = token.next();
    Session session =
        new Session(
            old.id(),
            old.userName(),
            old.clientId(),
            old.scope(),
            old.familyDigest(),
            Secrets.digest(next.secret()),
            retry,
            old.signedIn(),
            tx.now().plus(device.isPresent() ? DEVICE_LIFETIME : lifetimeFor(user)));
    tx.tables().sessions().put(session);

    // Narrowing the scope must not turn a device into a user.
    return Optional.of(
        new Issued(
            user,
            session,
            next,
            Scopes.grant(scope, user) + device.map(mark -> " " + mark).orElse("")));
  }

  private Reply answer(Issued issued, @Nullable String nonce) {
    Session session = issued.session();
    Map<String, @Nullable Object> json =
        Json.object(
            "access_token",
            tokens.access(issued.user(), session.clientId(), session.id(), issued.scope()),
            "token_type",
            "Bearer",
            "expires_in",
            Session.ACCESS_LIFETIME.toSeconds(),
            "refresh_token",
            issued.refresh().text(),
            "scope",
            issued.scope());
    if (!issued.user().isVisitor() || Scopes.parse(session.scope()).contains(Scopes.OPENID)) {
      json.put("id_token", tokens.id(issued.user(), session, nonce));
    }
    return Reply.json(200, json).with("Cache-Control", "no-store").with("Pragma", "no-cache");
  }

  /** Either kind of token ends its whole session. An unknown one is no error (RFC 7009 2.2). */
  Reply revoke(Call call) {
    try {
      Form form = call.form();
      RegisteredClient client = client(call, form);
      sessionOf(form.required("token"), client)
          .ifPresent(session -> store.update(ACTOR, tx -> tx.revokeSession(session)));
      return Reply.empty(200);
    } catch (OAuthError error) {
      return error.toReply();
    }
  }

  private Optional<String> sessionOf(String token, RegisteredClient client) {
    try {
      return Optional.of(tokens.read(token))
          .filter(claims -> claims.clientId().equals(client.id()))
          .map(Tokens.Claims::session);
    } catch (Refusal notAnAccessToken) {
      String family = Secrets.digest(RefreshToken.parse(token).family());
      return store
          .read(tables -> tables.sessions().find(family))
          .filter(session -> session.clientId().equals(client.id()))
          .map(Session::id);
    }
  }

  /** RFC 6749 2.3.1. */
  private RegisteredClient client(Call call, Form form) {
    Form credentials = basic(call.header("Authorization")).orElse(form);
    RegisteredClient client = clients.get(credentials.get("client_id").orElse(""));
    if (client == null) {
      throw new OAuthError("invalid_client", "client_id is missing or not registered");
    }
    String secret = client.secret();
    if (secret != null && !Secrets.same(secret, credentials.get("client_secret").orElse(""))) {
      throw new OAuthError("invalid_client", "the client secret is wrong");
    }
    return client;
  }

  private static Optional<Form> basic(@Nullable String authorization) {
    if (authorization == null || !authorization.regionMatches(true, 0, "Basic ", 0, 6)) {
      return Optional.empty();
    }
    try {
      String pair =
          new String(Base64.getDecoder().decode(authorization.substring(6).strip()), UTF_8);
      return Optional.of(
          Form.parse("client_id=" + pair.replace("&", "%26").replaceFirst(":", "&client_secret=")));
    } catch (IllegalArgumentException e) {
      throw new OAuthError("invalid_client", "the Basic credentials are not base64");
    }
  }
}
