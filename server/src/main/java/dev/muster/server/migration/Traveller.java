package dev.muster.server.migration;

import static java.util.Objects.requireNonNull;

import dev.muster.core.McService;
import dev.muster.core.McpttId;
import dev.muster.server.base.Json;
import dev.muster.server.base.Refusal;
import dev.muster.server.http.Fields;
import dev.muster.server.store.Tables;
import dev.muster.server.store.User;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A user, as their primary system describes them to a partner. The names are those of an
 * assertion's claims.
 *
 * @param ids the MCPTT ID, and that of each service which is migrating
 * @param endedSignIns sign-ins at home that no longer count, and so neither do those made from them
 */
record Traveller(
    String subject, String displayName, Map<McService, McpttId> ids, List<String> endedSignIns) {
  static Traveller of(Tables tables, User user, McService service) {
    return new Traveller(
        user.subject(),
        user.displayName(),
        Stream.of(McService.MCPTT, service)
            .distinct()
            .collect(Collectors.toMap(one -> one, user::id)),
        tables.sessions().endedOf(user));
  }

  /** Refuses with 400 unless it has the ID of each of these services. */
  static Traveller read(Map<?, ?> json, List<McService> services) {
    Fields fields = new Fields(json);
    return new Traveller(
        fields.required("sub"),
        fields.required("name"),
        Stream.concat(Stream.of(McService.MCPTT), services.stream())
            .distinct()
            .collect(Collectors.toMap(one -> one, one -> id(fields, one.key() + "_id"))),
        fields.texts("ended_sids"));
  }

  static McpttId id(Fields fields, String key) {
    return McpttId.parse(fields.required(key))
        .orElseThrow(() -> Refusal.badRequest(key + " is not a URI"));
  }

  McpttId id(McService service) {
    return requireNonNull(ids.get(service));
  }

  Map<String, @Nullable Object> toJson() {
    Map<String, @Nullable Object> json =
        Json.object("sub", subject, "name", displayName, "ended_sids", endedSignIns);
    ids.forEach((service, id) -> json.put(service.key() + "_id", id.toString()));
    return json;
  }
}
