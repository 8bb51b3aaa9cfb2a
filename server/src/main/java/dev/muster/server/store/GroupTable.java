package dev.muster.server.store;

import dev.muster.core.McpttId;
import dev.muster.core.group.Group;
import dev.muster.core.group.GroupCatalogue;
import dev.muster.protocol.xcap.DocumentSelector;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/** An index of the groups. Their documents are the record. */
public final class GroupTable {
  private final Handle handle;

  GroupTable(Handle handle) {
    this.handle = handle;
  }

  /** A line of the list of groups. */
  public record Summary(String id, String displayName, String organization, int memberCount) {}

  public int count(@Nullable String organization) {
    return (organization == null
            ? handle.select("SELECT COUNT(*) FROM group_index")
            : handle.select(
                "SELECT COUNT(*) FROM group_index WHERE organization = ?", organization))
        .mapTo(Integer.class)
        .one();
  }

  /** The next groups by ID, of one organisation or of all. */
  public List<Summary> page(@Nullable String organization, String after, int limit) {
    String filter = organization == null ? "" : "AND organization = :organization";
    return handle
        .createQuery(
            "SELECT * FROM group_index WHERE id > :after " + filter + " ORDER BY id LIMIT :limit")
        .bind("after", after)
        .bind("organization", organization)
        .bind("limit", limit)
        .map(
            (row, context) ->
                new Summary(
                    row.getString("id"),
                    row.getString("display_name"),
                    row.getString("organization"),
                    row.getInt("member_count")))
        .list();
  }

  /** The groups that were created in a directory of the users tree, by document name. */
  public Map<String, McpttId> createdBy(String xui) {
    Map<String, McpttId> groups = new TreeMap<>();
    handle
        .select("SELECT name, id FROM group_index WHERE xui = ?", xui)
        .map((row, context) -> Map.entry(row.getString("name"), row.getString("id")))
        .forEach(row -> groups.put(row.getKey(), McpttId.of(row.getValue())));
    return groups;
  }

  public void createdAt(McpttId id, DocumentSelector address) {
    handle.execute(
        "UPDATE group_index SET xui = ?, name = ? WHERE id = ?",
        address.xui(),
        address.name(),
        id.toString());
  }

  void put(Group group) {
    handle.execute(
        """
        INSERT INTO group_index (id, display_name, organization, member_count) VALUES (?, ?, ?, ?)
        ON CONFLICT (id) DO UPDATE SET display_name = excluded.display_name,
          organization = excluded.organization, member_count = excluded.member_count
        """,
        group.id().toString(),
        group.get(GroupCatalogue.DISPLAY_NAME),
        group.get(GroupCatalogue.ORGANIZATION),
        group.get(GroupCatalogue.MEMBERS).size());
  }

  void delete(McpttId id) {
    handle.execute("DELETE FROM group_index WHERE id = ?", id.toString());
  }
}
