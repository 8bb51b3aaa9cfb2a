package dev.muster.server.migration;

import static java.util.Objects.requireNonNullElse;

import dev.muster.core.McpttId;
import dev.muster.core.Problems;
import dev.muster.server.base.Refusal;
import dev.muster.server.http.Fields;
import dev.muster.server.store.Store;
import dev.muster.server.store.Transaction;
import dev.muster.server.store.User;
import dev.muster.server.store.Visit;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletionException;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps the two systems' visits the same. What is pending is in the database, so a round that fails
 * or never runs is simply made again. Each partner has its own rounds, one at a time, which the
 * node in control makes.
 */
final class Courier {
  private static final Logger LOG = LoggerFactory.getLogger(Courier.class);

  /**
   * A visit is checked once it is this long unconfirmed. Before that, the other side may not have
   * stored it yet.
   */
  private static final Duration CHECK = Duration.ofSeconds(30);

  private static final Duration FIRST_PAUSE = Duration.ofSeconds(1);
  private static final Duration LONGEST_PAUSE = Duration.ofSeconds(15);

  private final Store store;
  private final Partners partners;
  private final Visits visits;
  private final Departures departures;
  private final Arrivals arrivals;
  private final Stays stays;
  private final Predicate<McpttId> inEmergency;
  private final BooleanSupplier inControl;
  private final Clock clock;
  private final Map<Link, Rounds> rounds = Collections.synchronizedMap(new HashMap<>());

  Courier(
      Departures departures,
      Arrivals arrivals,
      Stays stays,
      Predicate<McpttId> inEmergency,
      BooleanSupplier inControl,
      Clock clock) {
    this.inControl = inControl;
    this.store = departures.store();
    this.partners = departures.partners();
    this.visits = departures.visits();
    this.departures = departures;
    this.arrivals = arrivals;
    this.stays = stays;
    this.inEmergency = inEmergency;
    this.clock = clock;
    visits.onPending(
        store, domain -> partners.find(domain).ifPresent(link -> roundsOf(link).wake()));
  }

  /** Starts the rounds whose time has come. It does not wait. */
  void tick() {
    rounds.keySet().retainAll(List.copyOf(partners.all()));
    partners.all().forEach(link -> roundsOf(link).poll());
  }

  private Rounds roundsOf(Link link) {
    return rounds.computeIfAbsent(link, Rounds::new);
  }

  /** Why the last round failed, if it did. */
  @Nullable String trouble(Link link) {
    return roundsOf(link).trouble;
  }

  private final class Rounds {
    private final Link link;
    private boolean running;
    private boolean wanted;
    private Instant next = Instant.MIN;
    private Duration pause = FIRST_PAUSE;
    private volatile @Nullable String trouble;

    Rounds(Link link) {
      this.link = link;
    }

    synchronized void wake() {
      wanted = true;
      poll();
    }

    @SuppressWarnings("FutureReturnValueIgnored") // finish has every outcome.
    synchronized void poll() {
      if (!running && inControl.getAsBoolean() && (wanted || !clock.instant().isBefore(next))) {
        running = true;
        wanted = false;
        link.courier.submit(() -> round(link)).whenComplete(this::finish);
      }
    }

    private synchronized void finish(@Nullable Boolean complete, @Nullable Throwable failure) {
      Throwable cause = failure instanceof CompletionException ? failure.getCause() : failure;
      String now = cause == null ? null : Problems.describe(cause);
      if (now != null && !now.equals(trouble) && !link.courier.isStopped()) {
        LOG.warn(
            "Visits with {} are not up to date: {}",
            link.domain(),
            now,
            cause instanceof Refusal ? null : cause);
      }
      trouble = now;
      running = false;
      boolean done = Objects.equals(complete, true);
      next = clock.instant().plus(done ? CHECK : pause);
      pause = done ? FIRST_PAUSE : Collections.min(List.of(pause.multipliedBy(2), LONGEST_PAUSE));
      poll();
    }
  }

  /** Returns whether nothing is left pending. */
  private boolean round(Link link) {
    stays.reapply(link, "muster");
    stays.sweep(link);
    Instant unconfirmed = clock.instant().minus(CHECK);
    List<Visit> pending = store.read(tables -> tables.visits().pending(link.domain(), unconfirmed));
    boolean complete = true;
    try {
      for (int from = 0; from < pending.size(); from += Notice.MAX) {
        complete &=
            tell(
                link,
                pending.subList(from, Math.min(pending.size(), from + Notice.MAX)),
                unconfirmed);
      }
    } catch (Refusal refusal) {
      if (refusal.headers().containsKey(Link.UNKNOWN_HEADER)) {
        store.update(link.domain(), tx -> endAll(tx, link, refusal.reason()));
        return true;
      }
      stays.expire(link, inEmergency);
      throw refusal;
    }
    update(
        link,
        pending.stream()
            .filter(visit -> visit.ended() == null && visit.due() > 0 && visit.isLed())
            .toList());
    return complete;
  }

  private boolean tell(Link link, List<Visit> batch, Instant unconfirmed) {
    Set<String> unknown = Notice.send(link, batch.stream().map(Notice::of).toList());
    return store.write(
        link.domain(),
        tx -> {
          boolean complete = true;
          for (Visit told : batch) {
            Visit now = tx.tables().visits().again(told).orElse(null);
            if (told.ended() != null) {
              tx.tables().visits().forget(told);
            } else if (now != null && !unknown.contains(told.id())) {
              tx.tables().visits().put(told.isLed() ? now : now.delivered(told));
              tx.tables().visits().confirm(now, tx.now());
            } else if (now != null && now.confirmed().isBefore(unconfirmed)) {
              visits.end(tx, now, link.domain() + " does not have the visit", /* tell= */ false);
            } else {
              complete = false;
            }
          }
          return complete;
        });
  }

  /** Runs each visit's procedure again. One that gets a bad answer does not hold up the others. */
  private void update(Link link, List<Visit> due) {
    Refusal bad = null;
    for (Visit visit : due) {
      User user = store.homes().get(visit.user()).user();
      try {
        if (user != null && visit.direction() == Visit.Direction.AWAY) {
          departures.migrate(link, user, visit.service(), visit);
        } else if (user != null) {
          arrivals.migrate(link, user, visit.service(), visit);
        }
      } catch (Refusal refusal) {
        if (refusal.status() > 502) {
          throw refusal;
        }
        // A visit that can never be brought up to date must not run on as it was.
        if (refusal.headers().containsKey("Retry-After")) {
          bad = refusal;
        } else {
          store.update(
              link.domain(),
              tx ->
                  tx.tables()
                      .visits()
                      .again(visit)
                      .ifPresent(now -> visits.end(tx, now, refusal.reason(), /* tell= */ true)));
        }
      }
    }
    if (bad != null) {
      throw bad;
    }
  }

  Object onNotices(Link link, Fields request) {
    List<Notice> notices = Notice.in(request);
    return store.write(
        link.domain(),
        tx -> {
          List<String> unknown = new ArrayList<>();
          for (Notice notice : notices) {
            List<Visit> found = tx.tables().visits().withId(link.domain(), notice.visit());
            if (found.isEmpty()) {
              unknown.add(notice.visit());
            }
            found.forEach(visit -> hear(tx, visit, notice));
          }
          return Map.of("unknown", unknown);
        });
  }

  private void hear(Transaction tx, Visit visit, Notice notice) {
    if (notice.state() == Notice.State.ENDED) {
      visits.end(
          tx,
          visit,
          requireNonNullElse(notice.reason(), visit.domain() + " ended it"),
          /* tell= */ false);
      return;
    }
    if (notice.state() == Notice.State.CHANGED) {
      visits.putPending(tx, visit.changedThere());
    }
    tx.tables().visits().confirm(visit, tx.now());
  }

  /** Ends every visit with a system that is a partner no more, and returns notices of that. */
  List<Notice> endAll(Transaction tx, Link link, String why) {
    List<Notice> notices = new ArrayList<>();
    for (Visit.Direction direction : Visit.Direction.values()) {
      for (Visit visit : tx.tables().visits().with(link.domain(), direction)) {
        visits.end(tx, visit, why, /* tell= */ false);
        notices.add(Notice.of(visit.endedBecause(why)));
      }
    }
    tx.tables()
        .visits()
        .pending(link.domain(), Instant.EPOCH)
        .forEach(tx.tables().visits()::forget);
    return notices;
  }
}
