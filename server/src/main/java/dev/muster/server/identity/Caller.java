package dev.muster.server.identity;

import dev.muster.core.Words;
import dev.muster.core.catalogue.Owner;
import dev.muster.protocol.mcptt.Mcptt;
import dev.muster.server.base.Json;
import dev.muster.server.base.Refusal;
import dev.muster.server.store.Homes;
import dev.muster.server.store.Role;
import dev.muster.server.store.User;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** A signed-in user, and what the token lets them do. */
public record Caller(User user, String session, Set<String> scopes) {
  /** The account's role counts only with a token that was asked for administration. */
  public Role role() {
    return scopes.contains(Scopes.ADMIN) ? user.role() : Role.USER;
  }

  /** The client ID, if the token is that of an enrolled device on which no user is signed in. */
  public Optional<String> device() {
    return Scopes.deviceIn(scopes).map(scope -> scope.substring(Scopes.DEVICE.length()));
  }

  /** Whether it is a client that the browser gateway runs. */
  public boolean isGateway() {
    return scopes.contains(Scopes.GATEWAY);
  }

  /** Refuses with 403 unless a user has signed in. */
  public Caller requireUser() {
    if (device().isPresent()) {
      throw Refusal.forbidden("a device can do this only for a user who has signed in");
    }
    return this;
  }

  /** Refuses with 403 unless the token has the scope. */
  public Caller require(String scope) {
    require(scopes, scope);
    return this;
  }

  static void require(Set<String> scopes, String scope) {
    if (!scopes.contains(scope)) {
      throw new Refusal(
          403,
          "the access token lacks the scope " + scope,
          Map.of(
              "WWW-Authenticate", "Bearer error=\"insufficient_scope\", scope=\"" + scope + "\""));
    }
  }

  /** The same person without any role, for what a user does for themselves. */
  public Caller asUser() {
    return new Caller(user, session, Set.of(Mcptt.CONFIGURATION_SCOPE));
  }

  /** The same caller after a change to the account; empty if it is gone. */
  public Optional<Caller> in(Homes homes) {
    return Optional.ofNullable(homes.get(user.id()).user())
        .filter(now -> now.subject().equals(user.subject()))
        .map(now -> new Caller(now, session, scopes));
  }

  /** What {@link Authenticator#resume} reads, on another node. */
  public Map<String, @Nullable Object> toJson() {
    return Json.object(
        "id",
        user.id().toString(),
        "subject",
        user.subject(),
        "session",
        session,
        "scopes",
        new TreeSet<>(scopes));
  }

  /** The one organisation that the caller sees, or null for all. */
  public @Nullable String organizationLimit() {
    return role() == Role.PROVIDER_ADMINISTRATOR || role() == Role.AUDITOR
        ? null
        : user.organization();
  }

  /** Whether the caller may read what belongs to an organisation, or to none. */
  public boolean oversees(@Nullable String organization) {
    return role() == Role.AUDITOR || administers(organization);
  }

  /** Whether the caller may change what belongs to an organisation, or to none. */
  public boolean administers(@Nullable String organization) {
    return role() == Role.PROVIDER_ADMINISTRATOR
        || (role() == Role.ORGANIZATION_ADMINISTRATOR && user.organization().equals(organization));
  }

  /** As whom the caller changes a user's documents, or a refusal with 403. */
  public Owner authorOver(User target) {
    if (target.isVisitor()) {
      throw Refusal.forbidden(
          "a visitor's profile comes from their primary system, and cannot be edited here");
    }
    if (role() == Role.PROVIDER_ADMINISTRATOR) {
      return Owner.PROVIDER;
    }
    if (administers(target.organization())) {
      return Owner.ORGANIZATION;
    }
    if (role() != Role.AUDITOR && target.subject().equals(user.subject())) {
      return Owner.USER;
    }
    throw notYours();
  }

  /** Says why the caller's role does not reach something. */
  public Refusal notYours() {
    return Refusal.forbidden(
        switch (role()) {
          case AUDITOR -> "an auditor only reads";
          case ORGANIZATION_ADMINISTRATOR ->
              "this is outside your organisation " + Words.quote(user.organization());
          default -> "this belongs to another user or to an administrator";
        });
  }
}
