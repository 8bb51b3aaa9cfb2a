package dev.muster.server.store;

import dev.muster.core.Keys;
import dev.muster.core.McService;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jdbi.v3.core.Handle;

/** Partner systems, and who may migrate to them. */
public final class PartnerTable {
  private final Handle handle;

  PartnerTable(Handle handle) {
    this.handle = handle;
  }

  /** Permission to migrate there in one service, with that profile. */
  public record Permit(String userName, String domain, String url, McService service, int index) {}

  /** The JSON of each, by domain. */
  public Map<String, byte[]> all() {
    Map<String, byte[]> partners = new TreeMap<>();
    handle
        .select("SELECT domain, content FROM partners")
        .map((row, context) -> Map.entry(row.getString("domain"), row.getBytes("content")))
        .forEach(row -> partners.put(row.getKey(), row.getValue()));
    return partners;
  }

  public void put(String domain, String url, byte[] content) {
    handle.execute(
        """
        INSERT INTO partners (domain, url, content) VALUES (?, ?, ?)
        ON CONFLICT (domain) DO UPDATE SET url = excluded.url, content = excluded.content
        """,
        domain,
        url,
        content);
  }

  /** Takes its permits and visits too. */
  public void delete(String domain) {
    Stream.of("partners", "migration_permits", "visits")
        .forEach(table -> handle.execute("DELETE FROM " + table + " WHERE domain = ?", domain));
  }

  public List<Permit> permitsOf(String userName) {
    return permits("m.user_name", userName);
  }

  public List<Permit> permitsTo(String domain) {
    return permits("m.domain", domain);
  }

  private List<Permit> permits(String column, String value) {
    return handle
        .select(
            "SELECT m.*, p.url FROM migration_permits m JOIN partners p ON p.domain = m.domain WHERE "
                + column
                + " = ? ORDER BY m.domain, m.service",
            value)
        .map(
            (row, context) ->
                new Permit(
                    row.getString("user_name"),
                    row.getString("domain"),
                    row.getString("url"),
                    Keys.parse(McService.class, "service", row.getString("service")),
                    row.getInt("profile_index")))
        .list();
  }

  public void permit(Permit permit) {
    handle.execute(
        """
        INSERT INTO migration_permits (user_name, domain, service, profile_index) VALUES (?, ?, ?, ?)
        ON CONFLICT (user_name, domain, service) DO UPDATE SET profile_index = excluded.profile_index
        """,
        permit.userName(),
        permit.domain(),
        permit.service().key(),
        permit.index());
  }

  public void withdraw(Permit permit) {
    handle.execute(
        "DELETE FROM migration_permits WHERE user_name = ? AND domain = ? AND service = ?",
        permit.userName(),
        permit.domain(),
        permit.service().key());
  }
}
