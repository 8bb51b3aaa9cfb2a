package dev.muster.server.admin;

import dev.muster.core.McpttId;
import dev.muster.core.Secrets;
import dev.muster.core.catalogue.Owner;
import dev.muster.core.catalogue.Parameter;
import dev.muster.core.document.DocumentKind;
import dev.muster.core.group.Group;
import dev.muster.core.policy.Contradiction;
import dev.muster.core.profile.Inheritance;
import dev.muster.server.base.Addresses;
import dev.muster.server.base.Json;
import dev.muster.server.base.Limits;
import dev.muster.server.http.Call;
import dev.muster.server.http.Fields;
import dev.muster.server.http.Reply;
import dev.muster.server.identity.Caller;
import dev.muster.server.store.Homes;
import dev.muster.server.store.Store;
import dev.muster.server.store.StoredDocument;
import dev.muster.server.store.TemplateLink;
import dev.muster.server.store.User;
import dev.muster.server.templates.Draft;
import dev.muster.server.templates.Drafts;
import io.vertx.core.http.HttpMethod;
import java.util.List;
import java.util.Optional;
import java.util.TreeSet;

/** What stands below a profile's path: its template, its contradictions and its document. */
public record ProfilePartRoutes(AdminApi api, Store store, Addresses addresses, Limits limits) {
  private static final String ONE = "/users/:name/profiles/:index";

  public void mount() {
    api.add(
        HttpMethod.GET,
        ONE + "/template",
        (caller, call) -> {
          User user = api.user(caller, call);
          return store.writeUnless(
              /* dryRun= */ true,
              caller.user().name(),
              tx -> describe(new Drafts(tx, limits), ProfileRoutes.stored(tx, user, call)));
        });
    api.add(HttpMethod.PUT, ONE + "/template", this::assign);
    api.add(HttpMethod.GET, ONE + "/contradictions", this::contradictions);
    api.add(
        HttpMethod.GET,
        ONE + "/document",
        (caller, call) ->
            document(
                DocumentKind.profileOf(call.service()),
                ProfileRoutes.stored(store.homes(), api.user(caller, call), call)),
        "service");
  }

  static Reply document(DocumentKind kind, StoredDocument document) {
    return Reply.of(200, kind.mediaType(), document.content()).withEtag(document.etag());
  }

  private static Reply describe(Drafts drafts, StoredDocument profile) {
    Draft draft = drafts.of(profile);
    Inheritance inheritance = draft.inheritance();
    return Reply.json(
            200,
            Json.object(
                "template",
                profile.link() == null ? null : profile.template(),
                "overrides",
                inheritance.overrides(draft.values()).stream().map(Parameter::key).toList(),
                "inherited",
                inheritance.inherited().toJson()))
        .withEtag(inheritanceEtag(profile));
  }

  /** The profile's own stays as it is when another template or pin changes no value. */
  private static String inheritanceEtag(StoredDocument profile) {
    TemplateLink link = profile.link();
    return Secrets.digest(
        profile.etag()
            + " "
            + profile.template()
            + (link == null ? "" : new TreeSet<>(link.kept())));
  }

  private Reply assign(Caller caller, Call call) {
    McpttId id = api.user(caller, call).id();
    Fields fields = Fields.of(call.json(), List.of("template", "inherit", "keep"));
    return store.write(
        caller.user().name(),
        tx -> {
          User user = AdminApi.current(tx, id);
          Owner author = caller.authorOver(user);
          StoredDocument profile = ProfileRoutes.stored(tx, user, call);
          call.precondition().checkWrite(inheritanceEtag(profile), true);
          Drafts drafts = new Drafts(tx, limits);
          Draft draft = drafts.of(profile);
          if (fields.json().containsKey("template")) {
            draft =
                draft.assign(
                    drafts.usableIn(user.organization(), fields.textOrEmpty("template").orElse("")),
                    author);
          }
          drafts.save(
              draft
                  .inherit(Inheritance.withKeys(fields.texts("inherit")), author)
                  .keep(Inheritance.withKeys(fields.texts("keep")), true, author));
          return describe(drafts, ProfileRoutes.stored(tx, user, call));
        });
  }

  private Reply contradictions(Caller caller, Call call) {
    Homes homes = store.homes();
    StoredDocument document = ProfileRoutes.stored(homes, api.user(caller, call), call);
    return Reply.json(
        200,
        Contradiction.in(
            ProfileRoutes.withMark(document, homes),
            new Contradiction.Surroundings() {
              @Override
              public Optional<Group> group(McpttId id) {
                return homes.get(id).group();
              }

              @Override
              public boolean isUser(McpttId id) {
                return homes.get(id).user() != null;
              }

              @Override
              public boolean isUnknown(McpttId id) {
                return addresses.isLocal(id) && homes.get(id).isVacant();
              }
            }));
  }
}
