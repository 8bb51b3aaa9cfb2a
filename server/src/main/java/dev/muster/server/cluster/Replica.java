package dev.muster.server.cluster;

import dev.muster.protocol.net.Loop;
import dev.muster.server.base.Json;
import dev.muster.server.store.Checkpoints;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * The checkpoints of the node in control, on every node. That node sends each change to the others,
 * and all of them to one that has missed any. It runs on the SIP loop.
 */
final class Replica implements Checkpoints {
  private static final int PER_MESSAGE = 200;
  private static final Duration ASK_AGAIN = Duration.ofSeconds(5);
  private static final Duration CALLS_FIRST = Duration.ofSeconds(3);

  /** A null {@code json} removes it. */
  record Entry(
      Kind kind, String id, @Nullable FlowId flow, List<String> xuis, byte @Nullable [] json) {}

  /**
   * @param number counts what its receiver was sent. At 0 all that follows replaces what it has
   * @param whole whether the receiver has all with this
   */
  record Entries(long term, long number, boolean whole, List<Entry> entries) {}

  record Missed(long term) {}

  private record Key(Kind kind, String id) {}

  private final Post post;
  private final Loop loop;
  private final Consumer<List<String>> prefetch;
  private final Map<Key, Supplier<Entry>> changed = new LinkedHashMap<>();
  private final Map<String, Long> sent = new HashMap<>();
  private Map<Key, Entry> entries = new LinkedHashMap<>();

  /** The old entries stand until these are whole. */
  private Map<Key, Entry> arriving = entries;

  private boolean recording;
  private long term;
  private long followed;
  private long expected = -1;
  private long askedNs = System.nanoTime();

  Replica(Post post, Loop loop, Consumer<List<String>> prefetch) {
    this.post = post;
    this.loop = loop;
    this.prefetch = prefetch;
    post.on(Entries.class, this::onEntries);
    post.on(Missed.class, (from, missed) -> sendAll(from));
    post.onView(
        (came, left) -> {
          sent.keySet().removeAll(left);
          came.forEach(this::sendAll);
        });
  }

  /**
   * Begins to record, and returns what the last node in control had. Each entry stands until it is
   * put or removed, so that a takeover in mid-takeover loses nothing.
   */
  List<Entry> take(long newTerm, Supplier<Set<String>> others) {
    recording = true;
    term = newTerm;
    // The others keep their own meanwhile, and calls need the CPU first.
    loop.after(
        entries.size() > PER_MESSAGE ? CALLS_FIRST : Duration.ZERO,
        () -> others.get().stream().filter(node -> !sent.containsKey(node)).forEach(this::sendAll));
    return List.copyOf(entries.values());
  }

  /** Keeps what it has, for this node's next term. */
  void stopRecording() {
    flush();
    recording = false;
    expected = -1;
    sent.clear();
  }

  /** For a node that has been cut off for so long that its entries would mislead. */
  void clear() {
    if (!recording) {
      entries.clear();
      expected = -1;
    }
  }

  @Override
  public void put(Kind kind, String id, Supplier<Checkpoint> state) {
    change(
        new Key(kind, id),
        () -> {
          Checkpoint now = state.get();
          return new Entry(
              kind,
              id,
              now.flow() == null ? null : Switchboard.idOf(now.flow()),
              now.xuis(),
              Json.write(now.json()));
        });
  }

  @Override
  public void remove(Kind kind, String id) {
    change(new Key(kind, id), () -> new Entry(kind, id, null, List.of(), null));
  }

  private void change(Key key, Supplier<Entry> entry) {
    if (recording) {
      if (changed.isEmpty()) {
        loop.afterIo(this::flush);
      }
      changed.put(key, entry);
    }
  }

  private void flush() {
    List<Entry> news =
        changed.values().stream()
            .flatMap(Replica::read)
            .filter(entry -> apply(entries, entry))
            .toList();
    changed.clear();
    if (!news.isEmpty()) {
      List.copyOf(sent.keySet()).forEach(node -> send(node, news));
    }
  }

  /** One that fails must not hold up all that follow. */
  private static Stream<Entry> read(Supplier<Entry> entry) {
    try {
      return Stream.of(entry.get());
    } catch (RuntimeException e) {
      LoggerFactory.getLogger(Replica.class).error("A checkpoint could not be made", e);
      return Stream.empty();
    }
  }

  /** Returns whether that changed anything. */
  private static boolean apply(Map<Key, Entry> to, Entry entry) {
    Key key = new Key(entry.kind(), entry.id());
    Entry old = entry.json() == null ? to.remove(key) : to.put(key, entry);
    return old == null
        ? entry.json() != null
        : !(Arrays.equals(old.json(), entry.json()) && Objects.equals(old.flow(), entry.flow()));
  }

  private void sendAll(String node) {
    if (recording) {
      sent.put(node, -1L);
      send(node, List.copyOf(entries.values()));
    }
  }

  private void send(String node, List<Entry> all) {
    int from = 0;
    do {
      int to = Math.min(all.size(), from + PER_MESSAGE);
      post.send(
          node,
          new Entries(
              term, sent.merge(node, 1L, Long::sum), to == all.size(), all.subList(from, to)));
      from = to;
    } while (from < all.size());
  }

  private void onEntries(String from, Entries message) {
    if (recording || message.term() < term) {
      return;
    }
    if (message.number() == 0) {
      term = message.term();
      arriving = new LinkedHashMap<>();
    } else if (message.term() > term || message.number() != expected) {
      ask(from, message.term());
      return;
    }
    expected = message.number() + 1;
    message.entries().forEach(entry -> apply(arriving, entry));
    if (message.whole()) {
      entries = arriving;
    }
    prefetch.accept(
        message.entries().stream().flatMap(entry -> entry.xuis().stream()).distinct().toList());
  }

  /** That node is in control. What it sent may have come before this one could take it. */
  void follow(String node, long itsTerm) {
    if (itsTerm > followed && !entries.isEmpty()) {
      askedNs = System.nanoTime();
    }
    followed = itsTerm;
    if (!recording && (itsTerm > term || expected < 0)) {
      ask(node, itsTerm);
    }
  }

  private void ask(String node, long itsTerm) {
    expected = -1;
    if (System.nanoTime() - askedNs > ASK_AGAIN.toNanos()) {
      askedNs = System.nanoTime();
      post.send(node, new Missed(itsTerm));
    }
  }
}
