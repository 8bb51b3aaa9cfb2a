package dev.muster.server.identity;

import dev.muster.core.Secrets;
import dev.muster.core.ServiceStatus;
import dev.muster.protocol.mcptt.Mcptt;
import dev.muster.server.base.Refusal;
import dev.muster.server.store.Role;
import dev.muster.server.store.Session;
import dev.muster.server.store.Store;
import dev.muster.server.store.Tables;
import dev.muster.server.store.User;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;

/** The sign-ins of browsers. Each is a session like a client's, so the same events end it. */
public record PageSessions(Store store, Logins logins, Clock clock, Kind kind) {
  /** A secret of one kind opens nothing of the other. */
  public enum Kind {
    CONSOLE(Scopes.ADMIN, Mcptt.CONFIGURATION_SCOPE),
    CLIENT(Mcptt.SERVICE_SCOPE, Mcptt.CONFIGURATION_SCOPE, Mcptt.GROUP_SCOPE, Mcptt.KEY_SCOPE);

    private final String scope;

    Kind(String... scopes) {
      scope = String.join(" ", scopes);
    }

    private static Kind of(Session session) {
      return session.scope().contains(Mcptt.SERVICE_SCOPE) ? CLIENT : CONSOLE;
    }
  }

  private static final Duration LIFETIME = Duration.ofHours(12);

  /** No client can be registered under this, so the token endpoint knows none of these sessions. */
  private static final String NO_CLIENT = "";

  /** Returns the secret for a cookie, or refuses as {@link Logins#check} does. */
  public String signIn(String name, String password, String address) {
    User user = logins.check(name.strip(), password, address);
    String secret = Secrets.randomToken();
    store.update(
        "muster",
        tx -> {
          if (!user.equals(tx.get(user.id()).user())) {
            throw new Refusal(401, "the account changed during the login");
          }
          tx.tables().sessions().deleteExpired(tx.now());
          tx.tables()
              .sessions()
              .put(
                  new Session(
                      Secrets.randomTag(),
                      user.name(),
                      NO_CLIENT,
                      Scopes.grant(kind.scope, user),
                      Secrets.digest(secret),
                      "",
                      null,
                      tx.now(),
                      tx.now().plus(LIFETIME)));
        });
    return secret;
  }

  /** Empty once the session has ended, and while its user is disabled. */
  public Optional<Caller> caller(String secret) {
    return holder(secret)
        .filter(
            caller ->
                caller.role() != Role.USER || caller.user().status() == ServiceStatus.ENABLED);
  }

  Optional<Caller> holder(String secret) {
    return store.read(
        tables ->
            find(tables, secret)
                .flatMap(
                    session ->
                        tables
                            .users()
                            .named(session.userName())
                            .map(
                                user ->
                                    new Caller(
                                        user, session.id(), Scopes.meaning(session.scope())))));
  }

  /** Its lifetime starts anew. Only a session that is an hour old is written again. */
  void prolong(String secret) {
    Instant end = clock.instant().plus(LIFETIME);
    store
        .read(tables -> find(tables, secret))
        .filter(old -> old.expires().plus(Session.ACCESS_LIFETIME).isBefore(end))
        .ifPresent(
            old ->
                store.update(
                    "muster",
                    tx ->
                        find(tx.tables(), secret)
                            .ifPresent(
                                live ->
                                    tx.tables()
                                        .sessions()
                                        .put(
                                            new Session(
                                                old.id(),
                                                old.userName(),
                                                NO_CLIENT,
                                                old.scope(),
                                                old.familyDigest(),
                                                "",
                                                null,
                                                old.signedIn(),
                                                end)))));
  }

  public void signOut(String secret) {
    store
        .read(tables -> find(tables, secret))
        .ifPresent(session -> store.update("muster", tx -> tx.revokeSession(session.id())));
  }

  private Optional<Session> find(Tables tables, String secret) {
    return tables
        .sessions()
        .find(Secrets.digest(secret))
        .filter(
            session ->
                session.clientId().equals(NO_CLIENT)
                    && Kind.of(session) == kind
                    && session.expires().isAfter(clock.instant()));
  }
}
