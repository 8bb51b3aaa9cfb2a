package dev.muster.server.store;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.LongConsumer;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The one write path, and a cache in front of the database. Writes take turns, also among the nodes
 * of a cluster. Each reaches the cache and every listener before its writer is answered and before
 * this node begins the next.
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
  private final boolean shared;
  private final Map<String, Follower> followers = new ConcurrentHashMap<>();

  /** Held while the cache takes in a change, and by a writer who has every node's turn. */
  private final Lock following = new ReentrantLock(true);

  private volatile long revision;
  private volatile LongConsumer spread = written -> {};

  /** Follows what other nodes {@link Transaction#announce}. */
  public interface Follower {
    /** Reads what it needs, and returns what to do once the listeners have heard of the commit. */
    Runnable read(Tables tables, Set<String> subjects);
  }

  public Store(Database database, Clock clock) {
    this(database, clock, /* shared= */ false);
  }

  /** {@code shared} is whether other nodes may write to the database. */
  public Store(Database database, Clock clock, boolean shared) {
    this.shared = shared;
    this.revision = shared ? database.read(handle -> new Feed(handle).revision()) : 0;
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

  public void onElsewhere(String topic, Follower follower) {
    followers.put(topic, follower);
  }

  /** Gets the revision of each write that concerns other nodes. The writer waits for it. */
  public void onWritten(LongConsumer listener) {
    spread = listener;
  }

  /** Does all of the work or, if it throws, none. */
  public <T> T write(String actor, Function<Transaction, T> work) {
    Write<T> write = new Write<>(actor, work);
    T result;
    turn.lock();
    try {
      result = write.run();
    } finally {
      turn.unlock();
    }
    if (write.appended > 0) {
      spread.accept(write.appended);
    }
    return result;
  }

  private final class Write<T> {
    private final String actor;
    private final Function<Transaction, T> work;
    private @Nullable Commit commit;
    private List<Runnable> afterwards = List.of();
    private long appended;
    private boolean locked;

    Write(String actor, Function<Transaction, T> work) {
      this.actor = actor;
      this.work = work;
    }

    T run() {
      try {
        T result = database.inTransaction(this::within);
        apply(requireNonNull(commit), afterwards, Math.max(revision, appended));
        return result;
      } catch (RuntimeException e) {
        // A commit whose answer was lost may have happened.
        Optional.ofNullable(commit)
            .ifPresent(lost -> lost.homes().forEach(home -> cache.invalidate(home.xui())));
        throw e;
      } finally {
        if (locked) {
          following.unlock();
        }
      }
    }

    @SuppressWarnings("LockNotBeforeTry") // It is held past the commit.
    private T within(Handle handle) {
      Feed feed = new Feed(handle);
      if (shared) {
        feed.takeTurn();
        following.lock();
        locked = true;
        readNews(handle).run();
      }
      Transaction transaction =
          new Transaction(
              new Tables(handle), actor, clock.instant(), cache.asMap(), /* rehearsal= */ false);
      T result = work.apply(transaction);
      completers.forEach(completer -> completer.accept(transaction));
      transaction.flush();
      commit = transaction.commit();
      afterwards = transaction.afterwards();
      if (shared) {
        transaction
            .announcements()
            .forEach(
                (topic, subjects) -> {
                  appended = revision + 1;
                  feed.append(appended, topic, subjects);
                });
      }
      return result;
    }
  }

  /** Takes in what other nodes have written, unless it has {@code wanted} already. */
  public void catchUp(long wanted) {
    if (!shared
        || revision >= wanted
        || database.read(handle -> new Feed(handle).revision()) <= revision) {
      return;
    }
    following.lock();
    try {
      database
          .inTransaction(
              handle -> {
                new Feed(handle).freeze();
                return readNews(handle);
              })
          .run();
    } finally {
      following.unlock();
    }
  }

  /** Returns what takes the news in, as one commit. */
  private Runnable readNews(Handle handle) {
    Feed.News news = new Feed(handle).after(revision);
    Tables tables = new Tables(handle);
    List<HomeDirectory> homes =
        news.of(Feed.HOME).isEmpty() ? List.of() : tables.homes(news.of(Feed.HOME));
    homes.forEach(HomeDirectory::parse);
    Commit commit =
        new Commit(
            homes,
            news.of(Feed.REVOKED),
            news.of(Feed.ENDED),
            news.of(Feed.DEVICES).isEmpty() ? null : tables.devices().disabled());
    // By topic, so that a new partner is known before its visits are.
    List<Runnable> afterwards =
        new TreeMap<>(followers)
            .entrySet().stream()
                .filter(follower -> !news.of(follower.getKey()).isEmpty())
                .map(follower -> follower.getValue().read(tables, news.of(follower.getKey())))
                .toList();
    return () -> apply(commit, afterwards, news.revision());
  }

  private void apply(Commit commit, List<Runnable> afterwards, long reached) {
    commit.homes().forEach(home -> cache.put(home.xui(), home));
    if (!commit.isEmpty()) {
      tell(commit);
    }
    try {
      afterwards.forEach(Runnable::run);
    } finally {
      revision = reached;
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
