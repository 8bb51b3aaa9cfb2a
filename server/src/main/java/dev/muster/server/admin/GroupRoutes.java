package dev.muster.server.admin;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.muster.core.McpttId;
import dev.muster.core.Words;
import dev.muster.core.catalogue.Values;
import dev.muster.core.catalogue.ValuesJson;
import dev.muster.core.document.DocumentKind;
import dev.muster.core.group.Group;
import dev.muster.core.group.GroupCatalogue;
import dev.muster.core.group.GroupXml;
import dev.muster.protocol.xcap.DocumentSelector;
import dev.muster.server.base.Addresses;
import dev.muster.server.base.Refusal;
import dev.muster.server.base.Search;
import dev.muster.server.configuration.Documents;
import dev.muster.server.http.Call;
import dev.muster.server.http.Form;
import dev.muster.server.http.Reply;
import dev.muster.server.identity.Caller;
import dev.muster.server.store.Store;
import dev.muster.server.store.StoredDocument;
import io.vertx.core.http.HttpMethod;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** {@code groups}: a group as an object by catalogue key. */
public final class GroupRoutes {
  private static final String ONE = "/groups/:name";

  private final AdminApi api;
  private final Store store;
  private final Documents documents;
  private final Addresses addresses;

  public GroupRoutes(AdminApi api, Store store, Documents documents, Addresses addresses) {
    this.api = api;
    this.store = store;
    this.documents = documents;
    this.addresses = addresses;
  }

  public void mount() {
    api.add(HttpMethod.GET, "/groups", this::list, "search", "after", "limit");
    api.add(
        HttpMethod.GET,
        ONE + "/document",
        (caller, call) ->
            ProfilePartRoutes.document(
                DocumentKind.GROUP, api.group(caller, id(call), call.path("name"))));
    api.add(HttpMethod.GET, ONE, this::get);
    api.add(HttpMethod.PUT, ONE, this::put);
    api.add(HttpMethod.PATCH, ONE, this::put);
    api.add(HttpMethod.DELETE, ONE, this::delete);
  }

  private Reply list(Caller caller, Call call) {
    Form query = call.parameters();
    int limit = query.number("limit", 1, 1000).orElse(1000L).intValue();
    Search search = new Search(query.get("search").orElse(""));
    return Reply.json(
        200,
        store
            .read(
                tables ->
                    tables
                        .groups()
                        .page(
                            caller.organizationLimit(),
                            query.get("after").orElse(""),
                            search.isEmpty() ? limit : Integer.MAX_VALUE))
            .stream()
            .filter(group -> search.finds(Search.fold(group.id() + " " + group.displayName())))
            .limit(limit)
            .toList());
  }

  private Reply get(Caller caller, Call call) {
    StoredDocument document = api.group(caller, id(call), call.path("name"));
    return (call.precondition().isNotModified(document.etag())
            ? Reply.empty(304)
            : Reply.json(200, document.group().values().toJson()))
        .withEtag(document.etag());
  }

  /** Keys left out keep their values, so that a new member list never lifts a protection. */
  private Reply put(Caller caller, Call call) {
    McpttId id = id(call);
    Map<Object, @Nullable Object> json = new LinkedHashMap<>(call.json());
    if (json.containsKey("displayName")) {
      json.put(GroupCatalogue.DISPLAY_NAME.key(), json.remove("displayName"));
    }
    Documents.Written written =
        write(
            caller,
            call,
            (current, tx) -> {
              if (current == null && call.method().equals("PATCH")) {
                throw missing(call);
              }
              Group old = current == null ? null : current.group();
              Membership membership = new Membership(tx, caller, id);
              if (json.containsKey("members")) {
                json.put("members", membership.entries(json.get("members"), old));
              }
              Values initial =
                  Group.initial(id)
                      .with(
                          GroupCatalogue.ORGANIZATION,
                          requireNonNullElse(caller.organizationLimit(), ""));
              Values wanted = ValuesJson.patch(old == null ? initial : old.values(), json);
              membership.follow(old == null ? null : old.values(), wanted);
              return current == null
                  ? GroupXml.generate(wanted)
                  : GroupXml.update(current.content(), wanted);
            });
    StoredDocument document = requireNonNull(written.document());
    return Reply.json(written.created() ? 201 : 200, document.group().values().toJson())
        .withEtag(document.etag())
        .withWarnings(written.warnings());
  }

  private Reply delete(Caller caller, Call call) {
    write(
        caller,
        call,
        (current, tx) -> {
          if (current == null) {
            throw missing(call);
          }
          new Membership(tx, caller, current.group().id()).follow(current.group().values(), null);
          return null;
        });
    return Reply.empty(204);
  }

  private Documents.Written write(Caller caller, Call call, Documents.Edit edit) {
    return documents.write(
        caller, DocumentKind.GROUP, DocumentSelector.group(id(call)), call.precondition(), edit);
  }

  private McpttId id(Call call) {
    return addresses.groupId(call.path("name"));
  }

  private static Refusal missing(Call call) {
    return Refusal.notFound("there is no group " + Words.quote(call.path("name")));
  }
}
