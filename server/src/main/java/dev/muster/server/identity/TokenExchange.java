package dev.muster.server.identity;

import dev.muster.core.McService;
import dev.muster.core.profile.EntryFields;
import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.protocol.mcptt.Mcptt;
import dev.muster.server.base.Json;
import dev.muster.server.base.Refusal;
import dev.muster.server.http.Form;
import dev.muster.server.http.Reply;
import dev.muster.server.store.Store;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Vouches for a user to another identity server (RFC 8693, TS 33.180 B.7). */
record TokenExchange(
    Store store, Tokens tokens, Authenticator authenticator, Federation federation) {
  private static final Duration LIFETIME = PartnerToken.Kind.ASSERTION.lifetime();

  Reply exchange(RegisteredClient client, Form form) {
    try {
      Caller caller =
          authenticator.caller(form.required("subject_token"), store.homes()).requireUser();
      if (caller.user().isVisitor()) {
        throw Refusal.forbidden("only a user's primary system vouches for them");
      }
      authenticator.checkService(caller);
      return Reply.json(
              200,
              Json.object(
                  "access_token",
                  securityToken(caller, client, form.required("resource")),
                  "issued_token_type",
                  Mcptt.JWT_TOKEN_TYPE,
                  "token_type",
                  "N_A",
                  "expires_in",
                  LIFETIME.toSeconds()))
          .with("Cache-Control", "no-store");
    } catch (Refusal refusal) {
      throw refusal.status() >= 500 ? refusal : new OAuthError("invalid_request", refusal.reason());
    }
  }

  /** For a partner that the user may migrate to, or a server that a profile names for a group. */
  private String securityToken(Caller caller, RegisteredClient client, String resource) {
    Optional<Federation.Leave> leave = federation.leave(caller.user(), resource);
    List<McService> services =
        leave.stream()
            .flatMap(one -> one.services().stream())
            .filter(service -> service.scopes().stream().anyMatch(caller.scopes()::contains))
            .toList();
    if (!services.isEmpty()) {
      return tokens.security(
          caller,
          client.id(),
          resource,
          new Federation.Leave(leave.orElseThrow().domain(), services));
    }
    if (store.homes().get(caller.user().id()).profiles().stream()
        .flatMap(
            profile ->
                Stream.of(ProfileCatalogue.GROUPS, ProfileCatalogue.OFF_NETWORK_GROUPS)
                    .flatMap(list -> profile.get(list).stream()))
        .noneMatch(entry -> entry.get(EntryFields.IDMS_URI).equals(resource))) {
      throw new OAuthError(
          "invalid_target",
          leave
              .map(one -> "the user may not migrate to " + one.domain())
              .orElse("that identity server is no partner's, and no profile of the user names it"));
    }
    return tokens.security(caller.require(Mcptt.GROUP_SCOPE), client.id(), resource, LIFETIME);
  }
}
