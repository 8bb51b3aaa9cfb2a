package dev.muster.server.identity;

import static java.util.stream.Collectors.joining;

import dev.muster.server.base.Refusal;
import dev.muster.server.store.Session;
import dev.muster.server.store.User;
import java.time.Duration;

/**
 * The sign-ins of browser tabs that are clients. A tab keeps its ticket, so it comes back by itself
 * after a restart. Its tokens never leave the server.
 */
public record Tickets(PageSessions sessions, Tokens tokens, Authenticator authenticator) {
  /** An access token, and whose it is. */
  public record Grant(User user, String session, String accessToken, Duration lifetime) {}

  /** Returns the ticket, or refuses as {@link Logins#check} does. */
  public String signIn(String name, String password, String address) {
    return sessions.signIn(name, password, address);
  }

  /**
   * Refuses with 401 once the sign-in has ended, and with 403 while its user or device is disabled.
   * A ticket that is in use does not expire, so no shift ends in mid-incident.
   *
   * @param scope empty for all that the sign-in has
   */
  public Grant redeem(String ticket, String scope) {
    Caller caller =
        sessions
            .holder(ticket)
            .orElseThrow(() -> new Refusal(401, "the sign-in has ended; sign in again"));
    authenticator.checkService(caller);
    sessions.prolong(ticket);
    String granted =
        caller.scopes().stream()
            .filter(one -> scope.isEmpty() || Scopes.parse(scope).contains(one))
            .collect(joining(" "));
    return new Grant(
        caller.user(),
        caller.session(),
        tokens.access(
            caller.user(),
            RegisteredClient.CLI.id(),
            caller.session(),
            granted + " " + Scopes.GATEWAY),
        Session.ACCESS_LIFETIME);
  }

  public void signOut(String ticket) {
    sessions.signOut(ticket);
  }
}
