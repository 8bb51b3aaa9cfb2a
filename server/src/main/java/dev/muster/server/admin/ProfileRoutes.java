package dev.muster.server.admin;

import dev.muster.core.McService;
import dev.muster.core.Words;
import dev.muster.core.catalogue.Entity;
import dev.muster.core.catalogue.Owner;
import dev.muster.core.catalogue.Values;
import dev.muster.core.catalogue.ValuesJson;
import dev.muster.core.document.DocumentKind;
import dev.muster.core.policy.ProfileSelection;
import dev.muster.core.profile.Fallbacks;
import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.core.profile.ProfileXml;
import dev.muster.core.profile.UserProfile;
import dev.muster.protocol.xcap.DocumentSelector;
import dev.muster.server.base.Refusal;
import dev.muster.server.configuration.Defaults;
import dev.muster.server.configuration.Documents;
import dev.muster.server.http.Call;
import dev.muster.server.http.Form;
import dev.muster.server.http.Reply;
import dev.muster.server.identity.Caller;
import dev.muster.server.store.HomeDirectory;
import dev.muster.server.store.Homes;
import dev.muster.server.store.Store;
import dev.muster.server.store.StoredDocument;
import dev.muster.server.store.User;
import io.vertx.core.http.HttpMethod;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** {@code users/{name}/profiles}: a profile as an object by catalogue key. */
public final class ProfileRoutes {
  private static final String ONE = "/users/:name/profiles/:index";

  private final AdminApi api;
  private final Store store;
  private final Documents documents;
  private final Defaults defaults;

  public ProfileRoutes(AdminApi api, Store store, Documents documents, Defaults defaults) {
    this.api = api;
    this.store = store;
    this.documents = documents;
    this.defaults = defaults;
  }

  public void mount() {
    api.add(
        HttpMethod.GET,
        "/users/:name/profiles",
        (caller, call) -> list(api.user(caller, call), call),
        "service",
        "view");
    api.add(
        HttpMethod.GET,
        ONE,
        (caller, call) -> get(api.user(caller, call), call),
        "service",
        "view");
    api.add(HttpMethod.PUT, ONE, this::put, "service");
    api.add(
        HttpMethod.PATCH,
        ONE,
        (caller, call) -> patch(caller, api.user(caller, call), call),
        "service");
    api.add(HttpMethod.DELETE, ONE, this::delete, "service");
    api.addOwn(HttpMethod.GET, "/me/profiles", (caller, call) -> list(caller.user(), call));
    api.addOwn(HttpMethod.GET, "/me/profiles/:index", (caller, call) -> get(caller.user(), call));
    api.addOwn(
        HttpMethod.PATCH,
        "/me/profiles/:index",
        (caller, call) -> patch(caller, caller.user(), call));
  }

  private Reply list(User user, Call call) {
    List<UserProfile> profiles =
        store.homes().get(user.id(call.service())).profiles(call.service());
    return Reply.json(200, profiles.stream().map(profile -> view(profile, call)).toList());
  }

  private Reply get(User user, Call call) {
    DocumentSelector selector = selector(user, call);
    HomeDirectory home = store.homes().get(selector.xui());
    String etag = home.find(selector).orElseThrow(() -> missing(user, call)).etag();
    Object json =
        view(ProfileSelection.find(home.profiles(call.service()), index(call)).orElseThrow(), call);
    return (call.precondition().isNotModified(etag) ? Reply.empty(304) : Reply.json(200, json))
        .withEtag(etag);
  }

  /** A view is what that entity works with, so it has the fall-backs filled in. */
  private Map<String, @Nullable Object> view(UserProfile profile, Call call) {
    String view = call.parameters().get("view").orElse(null);
    if (view == null) {
      return profile.values().toJson();
    }
    if (!view.equals("ue") && !view.equals("server")) {
      throw Refusal.badRequest("view must be ue or server, not " + Words.quote(view));
    }
    return Fallbacks.apply(profile, defaults.initialConfiguration(store.homes()))
        .view(view.equals("ue") ? Entity.UE : Entity.SERVER)
        .values()
        .toJson();
  }

  private Reply put(Caller caller, Call call) {
    User user = api.user(caller, call);
    Map<?, ?> json = call.json();
    McService service = call.service();
    UserProfile initial =
        UserProfile.initial(
            service, user.id(service), index(call), user.displayName(), user.organization());
    return write(
        caller,
        user,
        call,
        (current, homes) -> {
          if (current == null) {
            Values blank =
                Documents.blankProfile(
                        caller.authorOver(user), homes.get(user.id(service)), service, index(call))
                    .values();
            return ProfileXml.generate(new UserProfile(ValuesJson.replace(blank, blank, json)));
          }
          UserProfile now = withMark(current, homes);
          Values kept = keptByPut(now, initial, caller.authorOver(user));
          return update(current, now, ValuesJson.replace(now.values(), kept, json));
        });
  }

  /** Keys left out go back to those of a new user, but for the mark and what is another's. */
  private static Values keptByPut(UserProfile now, UserProfile initial, Owner author) {
    return Values.of(
        now.values().parameters(),
        parameter -> {
          boolean providers = parameter.owner() == Owner.PROVIDER && author != Owner.PROVIDER;
          return (providers || parameter.equals(ProfileCatalogue.PRE_SELECTED) ? now : initial)
              .get(parameter);
        });
  }

  private Reply patch(Caller caller, User user, Call call) {
    Map<?, ?> json = call.json();
    return write(
        caller,
        user,
        call,
        (current, homes) -> {
          if (current == null) {
            throw missing(user, call);
          }
          UserProfile now = withMark(current, homes);
          return update(current, now, ValuesJson.patch(now.values(), json));
        });
  }

  /** The profile that the path names, or a refusal with 404. */
  static StoredDocument stored(Homes homes, User user, Call call) {
    DocumentSelector selector = selector(user, call);
    return homes.get(selector.xui()).find(selector).orElseThrow(() -> missing(user, call));
  }

  static UserProfile withMark(StoredDocument document, Homes homes) {
    List<UserProfile> all =
        homes.get(document.selector().xui()).profiles(document.selector().service());
    return ProfileSelection.find(all, document.profile().index()).orElseThrow();
  }

  private static byte[] update(StoredDocument current, UserProfile now, Values wanted) {
    if (now.isPreSelected() && !wanted.get(ProfileCatalogue.PRE_SELECTED)) {
      throw Refusal.conflict(
          "one profile must be pre-selected; mark another, which takes the mark from this one");
    }
    return wanted.equals(now.values())
        ? current.content()
        : ProfileXml.update(current.content(), new UserProfile(wanted));
  }

  private Reply delete(Caller caller, Call call) {
    return write(caller, api.user(caller, call), call, (current, homes) -> null);
  }

  private Reply write(Caller caller, User user, Call call, Documents.Edit edit) {
    Documents.Written written =
        documents.write(
            caller,
            DocumentKind.profileOf(call.service()),
            selector(user, call),
            call.precondition(),
            edit);
    StoredDocument document = written.document();
    if (document == null) {
      return Reply.empty(204);
    }
    UserProfile profile =
        ProfileSelection.find(written.home().profiles(call.service()), index(call)).orElseThrow();
    return Reply.json(written.created() ? 201 : 200, profile.values().toJson())
        .withEtag(document.etag())
        .withWarnings(written.warnings());
  }

  private static DocumentSelector selector(User user, Call call) {
    return DocumentSelector.profile(call.service(), user.id(call.service()), index(call));
  }

  private static int index(Call call) {
    return (int) Form.number("index", call.path("index"), 0, 255);
  }

  private static Refusal missing(User user, Call call) {
    return Refusal.notFound(user + " has no profile " + index(call));
  }
}
