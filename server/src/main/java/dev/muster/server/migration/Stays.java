package dev.muster.server.migration;

import static java.util.Objects.requireNonNull;

import dev.muster.core.McService;
import dev.muster.core.McpttId;
import dev.muster.core.ServiceStatus;
import dev.muster.server.base.Refusal;
import dev.muster.server.store.HomeDirectory;
import dev.muster.server.store.Store;
import dev.muster.server.store.Tables;
import dev.muster.server.store.Transaction;
import dev.muster.server.store.User;
import dev.muster.server.store.Visit;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.Predicate;

/**
 * Keeps visitors under the present terms, and ends the visits that this system should no longer
 * have.
 */
record Stays(Store store, Partners partners, Visits visits, Visitors visitors, Clock clock) {
  /** How long a visitor may have a sign-in and no visit, or the reverse. */
  private static final Duration IDLE = Duration.ofHours(1);

  /** So many visitors are rewritten in one write, so that other writes get their turn. */
  private static final int BATCH = 20;

  /**
   * Brings every visitor under the terms as they are now. It does not wait for their primary
   * system.
   */
  void reapply(Link link, String actor) {
    VisitorTerms terms = link.partner().visitors();
    List<Visit> outdated =
        store.read(
            tables ->
                tables.visits().notBasedOn(link.domain(), terms == null ? "" : terms.digest()));
    for (int from = 0; from < outdated.size(); from += BATCH) {
      List<Visit> batch = outdated.subList(from, Math.min(outdated.size(), from + BATCH));
      store.update(
          actor,
          tx ->
              batch.forEach(
                  old ->
                      tx.tables()
                          .visits()
                          .again(old)
                          .ifPresent(visit -> reapply(tx, partners.current(link), visit))));
    }
  }

  private void reapply(Transaction tx, Partner partner, Visit visit) {
    User visitor = requireNonNull(tx.get(visit.user()).user());
    VisitorTerms terms;
    try {
      terms = visitors.admitted(partner, visitor.ids(), tx);
    } catch (Refusal refusal) {
      visits.dismiss(tx, visitor, refusal.reason());
      return;
    }
    byte[] modified =
        visitors.modify(terms, ForeignProfile.stored(tx.tables().visits().source(visit)));
    boolean differs =
        !Arrays.equals(
            tx.get(visit.user()).find(visit.profile()).orElseThrow().content(), modified);
    if (visit.service() == McService.MCPTT) {
      tx.putUser(visitor.with(new User.Guest(partner.domain(), terms.policy().addGroups())));
    }
    tx.putDocument(visit.profile(), modified);
    // Home validates what has changed, if that is its procedure.
    visits.putPending(
        tx,
        differs && !visit.isLed()
            ? visit.basedOn(terms.digest()).changed()
            : visit.basedOn(terms.digest()));
  }

  /** Takes the visitors who never came, or whose devices have all gone. */
  void sweep(Link link) {
    Instant now = clock.instant();
    Function<Tables, List<User>> idle =
        tables -> tables.users().idleVisitorsFrom(link.domain(), now.minus(IDLE), now);
    if (!store.read(idle).isEmpty()) {
      store.update(
          "muster",
          tx ->
              idle.apply(tx.tables())
                  .forEach(
                      visitor ->
                          visits.dismiss(
                              tx, visitor, "no device of the user is signed in at the partner")));
    }
  }

  /** For when the primary system does not answer. A visitor who is {@code inEmergency} stays. */
  void expire(Link link, Predicate<McpttId> inEmergency) {
    VisitorTerms terms = link.partner().visitors();
    if (terms == null || terms.gracePeriod().isZero()) {
      return;
    }
    Instant oldest = clock.instant().minus(terms.gracePeriod());
    for (Visit visit :
        store.read(tables -> tables.visits().with(link.domain(), Visit.Direction.VISITING))) {
      if (visit.confirmed().isBefore(oldest) && !inEmergency.test(visit.user())) {
        store.update(
            "muster",
            tx ->
                tx.tables()
                    .visits()
                    .again(visit)
                    .ifPresent(
                        now ->
                            visits.end(
                                tx,
                                now,
                                link.domain()
                                    + " was unreachable for longer than "
                                    + terms.gracePeriod(),
                                /* tell= */ true)));
      }
    }
  }

  /**
   * Follows any write: an administrator who deletes a visitor, or disables one for good, ends their
   * visits.
   */
  void follow(Transaction tx) {
    for (HomeDirectory home : tx.commit().homes()) {
      User user = home.user();
      if (user != null && user.isVisitor() && user.status() == ServiceStatus.PERMANENTLY_DISABLED) {
        visits.dismiss(tx, user, "the partner has disabled the visitor");
      } else if (home.isVacant()) {
        tx.tables().visits().under(home.xui()).stream()
            .filter(visit -> visit.direction() == Visit.Direction.VISITING)
            .forEach(
                visit ->
                    visits.end(
                        tx,
                        visit,
                        "the partner's administrator removed the visitor",
                        /* tell= */ true));
      }
    }
  }
}
