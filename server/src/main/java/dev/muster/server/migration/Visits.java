package dev.muster.server.migration;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.muster.core.Keys;
import dev.muster.core.McService;
import dev.muster.core.ServiceStatus;
import dev.muster.server.base.Json;
import dev.muster.server.store.Change;
import dev.muster.server.store.Store;
import dev.muster.server.store.Transaction;
import dev.muster.server.store.User;
import dev.muster.server.store.Visit;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Begins and ends visits, on either side, and keeps their history. */
final class Visits {
  private static final String TOPIC = "visits";

  private final Cache<String, Object> locks = Caffeine.newBuilder().weakValues().build();
  private Consumer<String> pendingListener = domain -> {};

  /** Hears the domain of a partner that has something new to be told, once that is stored. */
  void onPending(Store store, Consumer<String> listener) {
    pendingListener = listener;
    store.onElsewhere(TOPIC, (tables, domains) -> () -> domains.forEach(listener));
  }

  /** Two runs of a procedure for one user could otherwise store their results in either order. */
  <T> T inTurn(String domain, User user, Supplier<T> procedure) {
    synchronized (requireNonNull(locks.get(domain + " " + user.name(), key -> new Object()))) {
      return procedure.get();
    }
  }

  /** Stores a visit that has something to tell. */
  void putPending(Transaction tx, Visit visit) {
    tx.tables().visits().put(visit);
    tx.afterCommit(() -> pendingListener.accept(visit.domain()));
    tx.announce(TOPIC, visit.domain());
  }

  /**
   * Stores a new visit, or the outcome of running its procedure again.
   *
   * @param profile as modified; null if this system does not get to see it
   */
  Visit put(
      Transaction tx,
      Visit fresh,
      byte @Nullable [] profile,
      Map<String, @Nullable Object> details) {
    Optional<Visit> old =
        tx.tables().visits().find(fresh.domain(), fresh.userName(), fresh.service());
    Optional<Visit> same = old.filter(one -> one.id().equals(fresh.id()));
    if (same.isEmpty()) {
      old.ifPresent(
          replaced -> close(tx, replaced, "another visit took its place", /* tell= */ false));
      Map<String, @Nullable Object> all = Json.object("procedure", Keys.of(fresh.procedure()));
      all.putAll(details);
      record(tx, fresh, "began", all);
    }
    same.filter(one -> profile == null || !one.profile().equals(fresh.profile()))
        .ifPresent(one -> deleteProfile(tx, one));
    Visit visit = same.map(fresh::continuing).orElse(fresh);
    tx.tables().visits().put(visit);
    if (profile != null) {
      tx.putDocument(visit.profile(), profile);
    }
    return visit;
  }

  /** {@code tell} is false if the other system knows already. */
  void end(Transaction tx, Visit visit, String why, boolean tell) {
    close(tx, visit, why, tell);
    User visitor = tx.get(visit.user()).user();
    if (visitor != null && visitor.isVisitor()) {
      dismissUnlessVisiting(tx, visitor);
      if (visit.service() == McService.MCPTT && tx.get(visitor.id()).user() != null) {
        tx.putUser(visitor.with(new User.Guest(visit.domain(), List.of())));
      }
    }
  }

  private void close(Transaction tx, Visit visit, String why, boolean tell) {
    record(tx, visit, "ended", Json.object("reason", why));
    deleteProfile(tx, visit);
    if (tell) {
      putPending(tx, visit.endedBecause(why));
    } else {
      tx.tables().visits().put(visit.endedBecause(why));
      tx.tables().visits().forget(visit);
    }
  }

  private static void deleteProfile(Transaction tx, Visit visit) {
    tx.get(visit.user())
        .find(visit.profile())
        .ifPresent(document -> tx.deleteDocument(document.selector()));
  }

  /** Ends all of a visitor's visits, and takes their account. */
  void dismiss(Transaction tx, User visitor, String why) {
    tx.tables().visits().of(visitor.name()).forEach(visit -> end(tx, visit, why, /* tell= */ true));
    Optional.ofNullable(tx.get(visitor.id()).user())
        .ifPresent(left -> dismissUnlessVisiting(tx, left));
  }

  /** One whom this system has disabled keeps the account, or migrating again would lift that. */
  void dismissUnlessVisiting(Transaction tx, User visitor) {
    if (tx.tables().visits().of(visitor.name()).isEmpty()) {
      if (visitor.status() == ServiceStatus.ENABLED) {
        tx.deleteUser(visitor);
      } else {
        tx.revokeSessionsOf(visitor);
      }
    }
  }

  private static void record(
      Transaction tx, Visit visit, String action, Map<String, @Nullable Object> details) {
    String organization = requireNonNullElse(tx.get(visit.user()).organization(), visit.domain());
    String subject =
        "the "
            + visit.service().title()
            + " visit "
            + (visit.direction() == Visit.Direction.AWAY ? "to " : "from ")
            + visit.domain();
    record(
        tx,
        visit.userName(),
        organization,
        visit.domain(),
        Json.object("action", action, "subject", subject),
        details);
  }

  /** An event of a user that is no visit's. */
  static void record(
      Transaction tx,
      User user,
      String domain,
      McService service,
      String action,
      Map<String, @Nullable Object> details) {
    String subject =
        "the " + service.title() + " migration " + (user.isVisitor() ? "from " : "to ") + domain;
    record(
        tx,
        user.name(),
        user.organization(),
        domain,
        Json.object("action", action, "subject", subject),
        details);
  }

  private static void record(
      Transaction tx,
      String userName,
      String organization,
      String domain,
      Map<String, @Nullable Object> event,
      Map<String, @Nullable Object> details) {
    event.putAll(details);
    tx.record(
        userName, organization, Change.MIGRATION, "partners/" + domain, null, Json.write(event));
  }
}
