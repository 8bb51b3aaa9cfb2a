package dev.muster.server.store;

import dev.muster.core.McpttId;
import dev.muster.core.document.DocumentKind;
import dev.muster.protocol.xcap.DocumentSelector;
import java.util.List;
import org.jdbi.v3.core.Handle;

/** The current revision of each document. */
final class DocumentTable {
  private final Handle handle;

  DocumentTable(Handle handle) {
    this.handle = handle;
  }

  List<StoredDocument> in(String xui) {
    return handle
        .select("SELECT auid, name, etag, content FROM documents WHERE xui = ?", xui)
        .map(
            (row, context) ->
                new StoredDocument(
                    row.getString("auid").equals(DocumentKind.GROUP.auid())
                        ? DocumentSelector.group(McpttId.of(xui))
                        : new DocumentSelector(row.getString("auid"), xui, row.getString("name")),
                    row.getString("etag"),
                    row.getBytes("content")))
        .list();
  }

  void put(StoredDocument document) {
    DocumentSelector at = document.selector();
    handle.execute(
        """
        INSERT INTO documents (xui, auid, name, etag, content) VALUES (?, ?, ?, ?, ?)
        ON CONFLICT (xui, auid, name) DO UPDATE SET etag = excluded.etag, content = excluded.content
        """,
        at.home(),
        at.auid(),
        at.name(),
        document.etag(),
        document.content());
  }

  void delete(DocumentSelector at) {
    handle.execute(
        "DELETE FROM documents WHERE xui = ? AND auid = ? AND name = ?",
        at.home(),
        at.auid(),
        at.name());
  }
}
