package dev.muster.server.store;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The one write path, and a cache in front of the database. Writes take turns. Each reaches the
 * cache and every listener before its writer is answered and before the next begins.
 */
public final class Store {
  private static final Logger LOG = LoggerFactory.getLogger(Store.class);

  private final Database database;
  private final Clock clock;
  private final Cache<String, HomeDirectory> cache;
  private final List<Consumer<Commit>> listeners = new CopyOnWriteArrayList<>();
  private final List<Consumer<Transaction>> completers = new CopyOnWriteArrayList<>();
  private final Lock turn = new ReentrantLock(true);
  private final Homes cached = this::cachedHome;

  public Store(Database database, Clock clock) {
    this.database = database;
    this.clock = clock;
    this.cache =
        Caffeine.newBuilder()
            // Waking another thread for its bookkeeping costs a read more than doing it.
            .executor(Runnable::run)
            .maximumWeight(Runtime.getRuntime().maxMemory() / 4)
            .weigher((String xui, HomeDirectory home) -> home.weight())
            .build();
  }

  /** Reads that may wait for the database. */
  public Homes homes() {
    return xui -> requireNonNull(cache.get(xui, this::load));
  }

  /** Reads that never wait, and throw {@link Homes.NotCached} instead. */
  public Homes cachedHomes() {
    return cached;
  }

  private HomeDirectory cachedHome(String xui) {
    HomeDirectory home = cache.getIfPresent(xui);
    if (home == null) {
      throw new Homes.NotCached(List.of(xui));
    }
    return home;
  }

  /**
   * A write that commits meanwhile replaces this in the cache, since its put waits for the load.
   */
  private HomeDirectory load(String xui) {
    return read(tables -> tables.home(xui));
  }

  public <T> T read(Function<Tables, T> query) {
    return database.read(handle -> query.apply(new Tables(handle)));
  }

  public void onCommit(Consumer<Commit> listener) {
    listeners.add(listener);
  }

  /** Lets every write be followed up within its own transaction. */
  public void beforeCommit(Consumer<Transaction> completer) {
    completers.add(completer);
  }

  /** Does all of the work or, if it throws, none. */
  public <T> T write(String actor, Function<Transaction, T> work) {
    AtomicReference<@Nullable Commit> worked = new AtomicReference<>();
    List<Runnable> afterwards = new ArrayList<>();
    turn.lock();
    try {
      T result =
          database.inTransaction(
              handle -> {
                Transaction transaction =
                    new Transaction(
                        new Tables(handle),
                        actor,
                        clock.instant(),
                        cache.asMap(),
                        /* rehearsal= */ false);
                T value = work.apply(transaction);
                completers.forEach(completer -> completer.accept(transaction));
                transaction.flush();
                worked.set(transaction.commit());
                afterwards.addAll(transaction.afterwards());
                return value;
              });
      Commit commit = requireNonNull(worked.get());
      commit.homes().forEach(home -> cache.put(home.xui(), home));
      if (!commit.isEmpty()) {
        tell(commit);
      }
      afterwards.forEach(Runnable::run);
      return result;
    } catch (RuntimeException e) {
      // A commit whose answer was lost may have happened.
      Optional.ofNullable(worked.get())
          .ifPresent(commit -> commit.homes().forEach(home -> cache.invalidate(home.xui())));
      throw e;
    } finally {
      turn.unlock();
    }
  }

  /**
   * Writes, or for a dry run only shows the work what would happen. That holds up no other write.
   */
  public <T> T writeUnless(boolean dryRun, String actor, Function<Transaction, T> work) {
    return dryRun
        ? read(
            tables ->
                work.apply(
                    new Transaction(
                        tables, actor, clock.instant(), cache.asMap(), /* rehearsal= */ true)))
        : write(actor, work);
  }

  public void update(String actor, Consumer<Transaction> work) {
    write(
        actor,
        transaction -> {
          work.accept(transaction);
          return true;
        });
  }

  private void tell(Commit commit) {
    for (Consumer<Commit> listener : listeners) {
      try {
        listener.accept(commit);
      } catch (RuntimeException e) {
        LOG.error("A change is stored, and could not be passed on", e);
      }
    }
  }
}
