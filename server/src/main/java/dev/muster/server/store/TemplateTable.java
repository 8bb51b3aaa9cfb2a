package dev.muster.server.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.muster.core.Index;
import dev.muster.server.base.Json;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/** Templates, and the profiles that have them. */
public final class TemplateTable {
  private final Handle handle;

  TemplateTable(Handle handle) {
    this.handle = handle;
  }

  /** By name. */
  public Map<String, Template> all() {
    Map<String, Template> all = new TreeMap<>();
    handle
        .select("SELECT * FROM templates")
        .map(
            (row, context) ->
                Template.of(
                    row.getString("name"),
                    row.getString("organization"),
                    row.getString("description"),
                    Json.readObject(row.getString("named_values").getBytes(UTF_8))))
        .forEach(template -> all.put(template.name(), template));
    return all;
  }

  /** The MCPTT IDs of the users who have it in some profile. */
  public List<String> usersOf(String name) {
    return handle
        .select("SELECT DISTINCT xui FROM documents WHERE template = ? ORDER BY xui", name)
        .mapTo(String.class)
        .list();
  }

  /** The template of each profile that has one, by MCPTT ID. */
  public Index<String, String> uses() {
    Index<String, String> uses = new Index<>();
    handle
        .select("SELECT xui, template FROM documents WHERE template IS NOT NULL")
        .map((row, context) -> Map.entry(row.getString("xui"), row.getString("template")))
        .forEach(row -> uses.add(row.getKey(), row.getValue()));
    return uses;
  }

  /** Counts the profiles that have it, in one organisation or in all. */
  public int countUses(String name, @Nullable String organization) {
    return (organization == null
            ? handle.select("SELECT COUNT(*) FROM documents WHERE template = ?", name)
            : handle.select(
                "SELECT COUNT(*) FROM documents d JOIN users u ON u.mcptt_id = d.xui WHERE d.template = ? AND u.organization = ?",
                name,
                organization))
        .mapTo(Integer.class)
        .one();
  }

  void put(Template template) {
    delete(template.name());
    handle.execute(
        "INSERT INTO templates (name, organization, description, named_values) VALUES (?, ?, ?, ?)",
        template.name(),
        template.organization(),
        template.description(),
        new String(Json.write(template.named()), UTF_8));
  }

  void delete(String name) {
    handle.execute("DELETE FROM templates WHERE name = ?", name);
  }
}
