package dev.muster.server.configuration;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.muster.core.document.DocumentKind;
import dev.muster.protocol.xcap.DocumentSelector;
import dev.muster.protocol.xcap.XcapUri;
import dev.muster.server.identity.Caller;
import dev.muster.server.store.Change;
import dev.muster.server.store.Store;
import dev.muster.server.store.StoredDocument;
import java.time.Clock;
import java.time.Instant;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;

/** Which revision of a profile or group each sign-in last fetched, since this process started. */
public final class Fetches {
  private static final int MAX_REMEMBERED = 500_000;
  private static final int SWEEP_AT_ONE_IN = 64;
  private static final String TOPIC = "documents";

  /** A fetch, as the other nodes hear of it. */
  public record Fetched(String session, String path, String etag) {}

  private record Key(String session, DocumentSelector document) {}

  private record Fetch(String etag, Instant time) {}

  private final Clock clock;
  private final Cache<Key, Fetch> latest =
      Caffeine.newBuilder().executor(Runnable::run).maximumSize(MAX_REMEMBERED).build();
  private final Cache<String, Boolean> writtenPaths =
      Caffeine.newBuilder().executor(Runnable::run).maximumSize(MAX_REMEMBERED).build();

  /** Sign-ins whose fetches are still remembered. Commits come one at a time. */
  private final Set<String> ended = new HashSet<>();

  private Consumer<Fetched> listener = fetched -> {};

  public Fetches(Store store, Clock clock) {
    this.clock = clock;
    store.onCommit(commit -> forget(commit.revokedSessions()));
    store.beforeCommit(
        tx -> {
          List<String> paths =
              tx.changes().stream()
                  .filter(change -> DocumentKind.withAuid(change.kind()).isPresent())
                  .map(Change::path)
                  .toList();
          paths.forEach(path -> tx.announce(TOPIC, path));
          tx.afterCommit(() -> onWritten(paths));
        });
    store.onElsewhere(TOPIC, (tables, paths) -> () -> onWritten(paths));
  }

  private void onWritten(Collection<String> paths) {
    paths.forEach(path -> writtenPaths.put(path, true));
  }

  /** Hears of each revision that a sign-in fetches here for the first time. */
  public void onFetch(Consumer<Fetched> newListener) {
    listener = newListener;
  }

  public void noteElsewhere(Fetched fetched) {
    latest.put(
        new Key(fetched.session(), XcapUri.parse(fetched.path()).orElseThrow().document()),
        new Fetch(fetched.etag(), clock.instant()));
  }

  /** Many at a time, since it has to look at every fetch. */
  private void forget(Collection<String> sessions) {
    ended.addAll(sessions);
    if (ended.size() > latest.estimatedSize() / SWEEP_AT_ONE_IN) {
      latest.asMap().keySet().removeIf(key -> ended.contains(key.session()));
      ended.clear();
    }
  }

  void note(Caller reader, StoredDocument document) {
    if (timeOf(reader.session(), document).isEmpty()) {
      latest.put(
          new Key(reader.session(), document.selector()),
          new Fetch(document.etag(), clock.instant()));
      listener.accept(
          new Fetched(reader.session(), document.selector().toString(), document.etag()));
    }
  }

  /** When it first fetched this revision. */
  public Optional<Instant> timeOf(String session, StoredDocument document) {
    return Optional.ofNullable(latest.getIfPresent(new Key(session, document.selector())))
        .filter(fetch -> fetch.etag.equals(document.etag()))
        .map(Fetch::time);
  }

  /** Whether a device may have fetched this revision from an earlier process. */
  public boolean isOlderThanThis(StoredDocument document) {
    return writtenPaths.getIfPresent(document.selector().toString()) == null;
  }
}
