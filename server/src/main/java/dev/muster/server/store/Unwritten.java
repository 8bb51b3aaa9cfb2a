package dev.muster.server.store;

import dev.muster.protocol.xcap.DocumentSelector;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a transaction has done and not yet sent to the database, which takes it faster in batches.
 */
final class Unwritten {
  final List<User> users = new ArrayList<>();
  final List<Change> changes = new ArrayList<>();

  /** Null for one that is deleted. */
  final Map<DocumentSelector, @Nullable StoredDocument> documents = new LinkedHashMap<>();

  void writeTo(Tables tables) {
    tables.users().put(users);
    List<StoredDocument> stored = new ArrayList<>();
    List<DocumentSelector> deleted = new ArrayList<>();
    documents.forEach(
        (selector, document) -> {
          if (document == null) {
            deleted.add(selector);
            selector.groupId().ifPresent(tables.groups()::delete);
          } else {
            stored.add(document);
            selector.groupId().ifPresent(id -> tables.groups().put(document.group()));
          }
        });
    tables.documents().delete(deleted);
    tables.documents().put(stored);
    tables.changes().add(changes);
    users.clear();
    documents.clear();
    changes.clear();
  }
}
