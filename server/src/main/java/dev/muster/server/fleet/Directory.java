package dev.muster.server.fleet;

import static java.util.Objects.requireNonNull;

import dev.muster.core.Index;
import dev.muster.server.base.Search;
import dev.muster.server.store.HomeDirectory;
import dev.muster.server.store.Store;
import dev.muster.server.store.StoredDocument;
import dev.muster.server.store.User;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** The accounts in memory, for searching. It is read from the database on first use. */
public final class Directory {
  private static final int PAGE = 5000;

  /**
   * One user of this system.
   *
   * @param text what a search looks through
   */
  public record Entry(User user, List<String> templates, String text) {
    static Entry of(User user, List<String> templates) {
      return new Entry(
          user, templates, Search.fold(user.name() + " " + user.displayName() + " " + user.id()));
    }
  }

  private final Store store;
  private final NavigableMap<String, Entry> byName = new TreeMap<>();
  private final Map<String, String> names = new HashMap<>();

  /** By XUI, so that a commit never waits for a search. Empty is no user. */
  private final Map<String, Optional<Entry>> news = new ConcurrentHashMap<>();

  private volatile boolean following;
  private @Nullable List<Entry> sorted;
  private boolean loaded;

  public Directory(Store store) {
    this.store = store;
    store.onCommit(
        commit -> {
          if (following) {
            commit.homes().forEach(home -> news.put(home.xui(), entryIn(home)));
          }
        });
  }

  private static Optional<Entry> entryIn(HomeDirectory home) {
    return Optional.ofNullable(home.user())
        .filter(user -> home.isOfMcpttUser() && !user.isVisitor())
        .map(
            user ->
                Entry.of(
                    user,
                    home.documents().stream()
                        .map(StoredDocument::template)
                        .filter(name -> !name.isEmpty())
                        .distinct()
                        .toList()));
  }

  public List<User> users() {
    return all().stream().map(Entry::user).toList();
  }

  /** By name. */
  synchronized List<Entry> all() {
    if (!loaded) {
      load();
    }
    for (String xui : List.copyOf(news.keySet())) {
      Optional<Entry> now = requireNonNull(news.remove(xui));
      // The name may already have passed to another ID.
      Optional.ofNullable(names.remove(xui))
          .ifPresent(
              name ->
                  byName.computeIfPresent(
                      name, (key, old) -> old.user.id().toString().equals(xui) ? null : old));
      now.ifPresent(this::put);
      sorted = null;
    }
    if (sorted == null) {
      sorted = List.copyOf(byName.values());
    }
    return sorted;
  }

  private void load() {
    following = true;
    Index<String, String> uses = store.read(tables -> tables.templates().uses());
    for (List<User> page = after("");
        !page.isEmpty();
        page = after(page.get(page.size() - 1).name())) {
      page.forEach(user -> put(Entry.of(user, uses.get(user.id().toString()))));
    }
    loaded = true;
  }

  private List<User> after(String name) {
    return store.read(tables -> tables.users().page(null, name, PAGE));
  }

  private void put(Entry entry) {
    byName.put(entry.user.name(), entry);
    names.put(entry.user.id().toString(), entry.user.name());
  }
}
