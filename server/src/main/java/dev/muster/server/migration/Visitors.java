package dev.muster.server.migration;

import dev.muster.core.Keys;
import dev.muster.core.McService;
import dev.muster.core.McpttId;
import dev.muster.core.Secrets;
import dev.muster.core.ServiceStatus;
import dev.muster.server.base.Addresses;
import dev.muster.server.base.Refusal;
import dev.muster.server.http.Fields;
import dev.muster.server.identity.Federation;
import dev.muster.server.identity.PartnerToken;
import dev.muster.server.store.HomeDirectory;
import dev.muster.server.store.Homes;
import dev.muster.server.store.PartnerTable;
import dev.muster.server.store.Role;
import dev.muster.server.store.Store;
import dev.muster.server.store.Transaction;
import dev.muster.server.store.User;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** The accounts of other systems' users: whom a partner may vouch for, and their sign-ins here. */
record Visitors(Store store, Partners partners, Visits visits, Addresses addresses)
    implements Federation {

  @Override
  public Optional<Leave> leave(User user, String resource) {
    return partners.all().stream()
        .map(Link::partner)
        .filter(partner -> partner.isAt(resource))
        .findFirst()
        .map(
            partner ->
                new Leave(
                    partner.domain(),
                    store.read(tables -> tables.partners().permitsOf(user.name())).stream()
                        .filter(
                            permit ->
                                permit.domain().equals(partner.domain())
                                    && !partner.procedures().isEmpty())
                        .map(PartnerTable.Permit::service)
                        .toList()));
  }

  @Override
  public <T> CompletableFuture<T> admit(
      String assertion, BiFunction<Transaction, Admission, T> open) {
    try {
      PartnerToken token = PartnerToken.parse(PartnerToken.Kind.ASSERTION, assertion);
      Link link = partners.senderOf(token);
      return link.inbound.submit(
          () -> {
            link.verify(token);
            Fields claims = new Fields(token.claims());
            List<McService> services =
                claims.texts("services").stream()
                    .flatMap(key -> Keys.find(McService.class, key).stream())
                    .toList();
            Traveller traveller = Traveller.read(token.claims(), services);
            // The session outlasts the assertion, revoked or not, and so shows a replay.
            String session = sessionsFrom(link.domain(), claims.required("sid")) + token.id();
            return store.write(
                link.domain(),
                tx -> {
                  if (tx.tables().sessions().has(session)) {
                    throw token.invalid("was used before");
                  }
                  return open.apply(
                      tx,
                      new Admission(
                          put(tx, partners.current(link), traveller, null), session, services));
                });
          });
    } catch (Refusal refusal) {
      return CompletableFuture.failedFuture(refusal);
    }
  }

  /** How the IDs begin of the sessions that were made from one sign-in at home. */
  private static String sessionsFrom(String domain, String signIn) {
    return Secrets.digest(domain + " " + signIn).substring(0, 16) + ".";
  }

  /** The terms for that user, or a refusal with 403. */
  VisitorTerms admitted(Partner partner, Collection<McpttId> ids, Homes homes) {
    VisitorTerms terms = partner.visitors();
    if (terms == null) {
      throw Refusal.forbidden(addresses.domain() + " admits no visitors from " + partner.domain());
    }
    for (McpttId id : ids) {
      HomeDirectory home = homes.get(id);
      User.Guest guest = home.user() == null ? null : home.user().guest();
      if (terms.refuse().contains(id)) {
        throw Refusal.forbidden(addresses.domain() + " does not admit " + id);
      }
      // What is taken here looks the same as what is not theirs.
      if (!terms.letsVouch(partner.domain(), id)
          || id.toString().endsWith("@" + addresses.domain())
          || !(home.isVacant()
              || (guest != null && guest.primarySystem().equals(partner.domain())))) {
        throw Refusal.forbidden(
            partner.domain() + " cannot vouch for " + id + " here (visitors.otherIds)");
      }
    }
    return terms;
  }

  /**
   * Makes the account, or brings it up to date.
   *
   * @param groups null leaves them as they are
   */
  User put(Transaction tx, Partner partner, Traveller traveller, @Nullable List<McpttId> groups) {
    admitted(partner, traveller.ids().values(), tx);
    McpttId id = traveller.id(McService.MCPTT);
    String subject = Secrets.digest(partner.domain() + " " + traveller.subject());
    Optional<User> old = tx.tables().users().named(id.toString());
    if (old.filter(user -> user.status() != ServiceStatus.ENABLED).isPresent()
        && !isVisiting(tx, id)) {
      throw Refusal.forbidden(addresses.domain() + " has disabled " + id);
    }
    if (old.filter(user -> !user.subject().equals(subject)).isPresent()) {
      visits.dismiss(tx, old.get(), "another user has that ID now");
      return put(tx, partner, traveller, groups);
    }
    if (traveller.ids().values().stream()
            .map(one -> tx.get(one).user())
            .anyMatch(holder -> holder != null && !holder.id().equals(id))
        || (old.isEmpty() && tx.tables().users().hasSubject(subject))) {
      throw Refusal.forbidden("another visitor has an identity of " + id);
    }
    Map<McService, McpttId> ids = new HashMap<>(old.map(User::otherIds).orElse(Map.of()));
    ids.putAll(traveller.ids());
    User.Guest guest =
        groups != null
            ? new User.Guest(partner.domain(), groups)
            : old.map(User::guest).orElse(new User.Guest(partner.domain(), List.of()));
    User visitor =
        new User(
            id.toString(),
            subject,
            id,
            traveller.displayName(),
            partner.domain(),
            Role.USER,
            null,
            old.map(User::status).orElse(ServiceStatus.ENABLED),
            ids,
            guest);
    tx.putUser(visitor);
    if (!traveller.endedSignIns().isEmpty()) {
      List<String> ended =
          traveller.endedSignIns().stream()
              .map(signIn -> sessionsFrom(partner.domain(), signIn))
              .toList();
      tx.tables().sessions().idsOf(visitor.name()).stream()
          .filter(session -> ended.stream().anyMatch(session::startsWith))
          .forEach(tx::revokeSession);
    }
    return visitor;
  }

  private static boolean isVisiting(Transaction tx, McpttId id) {
    return !tx.tables().visits().of(id.toString()).isEmpty();
  }

  byte[] modify(VisitorTerms terms, ForeignProfile source) {
    return terms.policy().apply(source.tree(), source.read(), addresses.domain());
  }
}
