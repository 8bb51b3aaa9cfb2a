package dev.muster.server.store;

import dev.muster.core.McpttId;
import dev.muster.core.document.DocumentKind;
import dev.muster.protocol.xcap.DocumentSelector;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.statement.Query;
import org.jspecify.annotations.Nullable;

/** The current revision of each document. */
final class DocumentTable {
  private final Handle handle;

  DocumentTable(Handle handle) {
    this.handle = handle;
  }

  List<StoredDocument> in(String xui) {
    return documents(handle.select("SELECT * FROM documents WHERE xui = ?", xui));
  }

  List<StoredDocument> in(Collection<String> xuis) {
    return Batches.select(
        handle, "SELECT * FROM documents WHERE xui IN (%s)", xuis, DocumentTable::documents);
  }

  private static List<StoredDocument> documents(Query query) {
    return query
        .map(
            (row, context) ->
                new StoredDocument(
                    row.getString("auid").equals(DocumentKind.GROUP.auid())
                        ? DocumentSelector.group(McpttId.of(row.getString("xui")))
                        : new DocumentSelector(
                            row.getString("auid"), row.getString("xui"), row.getString("name")),
                    row.getString("etag"),
                    row.getBytes("content"),
                    link(row),
                    null))
        .list();
  }

  private static @Nullable TemplateLink link(ResultSet row) throws SQLException {
    String template = row.getString("template");
    if (template == null) {
      return null;
    }
    String kept = row.getString("kept");
    return new TemplateLink(template, kept.isEmpty() ? Set.of() : Set.of(kept.split(" ", -1)));
  }

  void put(List<StoredDocument> documents) {
    Batches.run(
        handle,
        """
        INSERT INTO documents (xui, auid, name, etag, content, template, kept) VALUES (?, ?, ?, ?, ?, ?, ?)
        ON CONFLICT (xui, auid, name) DO UPDATE SET etag = excluded.etag, content = excluded.content,
          template = excluded.template, kept = excluded.kept
        """,
        documents,
        document -> {
          DocumentSelector at = document.selector();
          TemplateLink link = document.link();
          return Arrays.asList(
              at.home(),
              at.auid(),
              at.name(),
              document.etag(),
              document.content(),
              link == null ? null : link.template(),
              link == null ? null : String.join(" ", link.kept()));
        });
  }

  void delete(List<DocumentSelector> selectors) {
    Batches.run(
        handle,
        "DELETE FROM documents WHERE xui = ? AND auid = ? AND name = ?",
        selectors,
        at -> Arrays.asList(at.home(), at.auid(), at.name()));
  }
}
