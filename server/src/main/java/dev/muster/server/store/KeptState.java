package dev.muster.server.store;

import dev.muster.core.Index;
import dev.muster.server.base.Json;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * Alerts, emergency states and regroups, across a restart or a takeover. Until the database has a
 * change, the other nodes have it as a checkpoint. It runs on the SIP loop.
 */
public final class KeptState {
  private final Store store;
  private final Journal journal;
  private final Checkpoints checkpoints;
  private final Executor loop;

  /** The last change of each, until it is stored. */
  private final Map<String, Object> unstored = new HashMap<>();

  /** Changes count only in the term of control that made them. */
  private volatile Object term = new Object();

  public KeptState(Store store, Journal journal, Checkpoints checkpoints, Executor loop) {
    this.store = store;
    this.journal = journal;
    this.checkpoints = checkpoints;
    this.loop = loop;
  }

  /** Stores what the last node in control could not, and reads all, by kind. Not for the loop. */
  public Index<String, Kept> recover(List<Checkpoints.Checkpoint> changes) {
    return store.write(
        "muster",
        tx -> {
          changes.forEach(change -> write(tx, change.kept()));
          Index<String, Kept> all = new Index<>();
          tx.tables()
              .state()
              .forEach((kind, content) -> all.add(kind, new Kept(Json.readObject(content))));
          return all;
        });
  }

  public void keep(String kind, String id, Map<String, @Nullable Object> json) {
    change(kind, id, json);
  }

  public void forget(String kind, String id) {
    change(kind, id, null);
  }

  private void change(String kind, String id, @Nullable Object content) {
    String key = kind + " " + id;
    Kept change = new Kept(Json.object("kind", kind, "id", id, "content", content));
    Object madeIn = term;
    Object turn = new Object();
    unstored.put(key, turn);
    checkpoints.put(
        Checkpoints.Kind.STATE,
        key,
        () -> new Checkpoints.Checkpoint(null, List.of(), change.json()));
    journal.add(
        content == null ? "the end of " + key : key,
        tx -> {
          if (madeIn.equals(term)) {
            write(tx, change);
          }
        },
        () -> loop.execute(() -> onStored(key, turn)));
  }

  private void onStored(String key, Object turn) {
    if (unstored.remove(key, turn)) {
      checkpoints.remove(Checkpoints.Kind.STATE, key);
    }
  }

  private static void write(Transaction tx, Kept change) {
    StateTable table = tx.tables().state();
    change
        .part("content")
        .ifPresentOrElse(
            content ->
                table.put(change.text("kind"), change.text("id"), Json.write(content.json())),
            () -> table.delete(change.text("kind"), change.text("id")));
  }

  /** What is not stored yet is the next controlling node's to store. */
  public void disown() {
    term = new Object();
    unstored.clear();
  }
}
