package dev.muster.server.configuration;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.muster.core.document.DocumentKind;
import dev.muster.protocol.xcap.DocumentSelector;
import dev.muster.server.identity.Caller;
import dev.muster.server.store.Store;
import dev.muster.server.store.StoredDocument;
import java.time.Clock;
import java.time.Instant;
import java.util.Optional;

/** Which revision of a profile or group each sign-in last fetched, since this process started. */
public final class Fetches {
  private static final int MAX_REMEMBERED = 500_000;

  private record Key(String session, DocumentSelector document) {}

  private record Fetch(String etag, Instant time) {}

  private final Clock clock;
  private final Cache<Key, Fetch> latest =
      Caffeine.newBuilder().executor(Runnable::run).maximumSize(MAX_REMEMBERED).build();
  private final Cache<String, Boolean> writtenPaths =
      Caffeine.newBuilder().executor(Runnable::run).maximumSize(MAX_REMEMBERED).build();

  public Fetches(Store store, Clock clock) {
    this.clock = clock;
    store.beforeCommit(
        tx ->
            tx.afterCommit(
                () ->
                    tx.changes().stream()
                        .filter(change -> DocumentKind.withAuid(change.kind()).isPresent())
                        .forEach(change -> writtenPaths.put(change.path(), true))));
  }

  void note(Caller reader, StoredDocument document) {
    if (timeOf(reader.session(), document).isEmpty()) {
      latest.put(
          new Key(reader.session(), document.selector()),
          new Fetch(document.etag(), clock.instant()));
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
