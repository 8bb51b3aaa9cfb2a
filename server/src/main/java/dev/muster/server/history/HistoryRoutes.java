package dev.muster.server.history;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.muster.core.Keys;
import dev.muster.core.Words;
import dev.muster.core.catalogue.Entity;
import dev.muster.core.catalogue.Parameter;
import dev.muster.core.document.DocumentKind;
import dev.muster.core.profile.Fallbacks;
import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.core.profile.ProfileXml;
import dev.muster.core.profile.UserProfile;
import dev.muster.protocol.xcap.DocumentSelector;
import dev.muster.server.admin.AdminApi;
import dev.muster.server.base.Addresses;
import dev.muster.server.base.Json;
import dev.muster.server.base.Refusal;
import dev.muster.server.configuration.Defaults;
import dev.muster.server.http.Call;
import dev.muster.server.http.Form;
import dev.muster.server.http.Reply;
import dev.muster.server.identity.Caller;
import dev.muster.server.store.Change;
import dev.muster.server.store.ChangeSetTable;
import dev.muster.server.store.ChangeTable;
import dev.muster.server.store.Journal;
import dev.muster.server.store.Store;
import dev.muster.server.store.User;
import io.vertx.core.http.HttpMethod;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** {@code history}, and {@code users/{name}/explanations/{key}}, which draws on it. */
public final class HistoryRoutes {
  /** How far back an explanation looks for the change that set a value. */
  private static final int SEARCHED_CHANGES = 500;

  private final AdminApi api;
  private final Store store;
  private final Defaults defaults;
  private final Addresses addresses;
  private final Journal journal;

  public HistoryRoutes(
      AdminApi api, Store store, Journal journal, Defaults defaults, Addresses addresses) {
    this.journal = journal;
    this.addresses = addresses;
    this.api = api;
    this.store = store;
    this.defaults = defaults;
  }

  public void mount() {
    api.add(
        HttpMethod.GET,
        "/history",
        this::list,
        "user",
        "group",
        "partner",
        "template",
        "actor",
        "kind",
        "changeSet",
        "since",
        "until",
        "before",
        "limit");
    api.add(HttpMethod.GET, "/change-sets", this::listSets, "before", "limit");
    api.add(HttpMethod.GET, "/change-sets/:id", this::getSet);
    api.add(HttpMethod.GET, "/history/:id", this::get);
    api.add(HttpMethod.GET, "/users/:name/explanations/:key", this::explain);
  }

  private Reply list(Caller caller, Call call) {
    Form query = call.parameters();
    ChangeTable.Filter filter =
        ChangeTable.Filter.ALL
            .user(query.get("user").orElse(null))
            .organization(caller.organizationLimit())
            .path(
                query
                    .get("group")
                    .map(name -> DocumentSelector.group(addresses.groupId(name)).toString())
                    .orElse(null))
            .path(
                query
                    .get("partner")
                    .map(domain -> "partners/" + domain.toLowerCase(Locale.ROOT))
                    .orElse(null))
            .path(
                query
                    .get("template")
                    .map(name -> "templates/" + name.toLowerCase(Locale.ROOT))
                    .orElse(null))
            .actor(query.get("actor").orElse(null))
            .changeSet(query.get("changeSet").orElse(null))
            .kinds(
                query
                    .get("kind")
                    .map(key -> Keys.parse(Topic.class, "kind", key).kinds())
                    .orElse(List.of()))
            .between(time(query, "since", 0), time(query, "until", 1));
    long before = query.number("before", 1, Long.MAX_VALUE).orElse(Long.MAX_VALUE);
    int limit = query.number("limit", 1, 500).orElse(50L).intValue();
    return Reply.json(200, page(filter, before, limit).stream().map(Changes::toJson).toList());
  }

  /** A date stands for its start in UTC, some days on. */
  private static @Nullable Instant time(Form query, String name, int days) {
    String text = query.get(name).orElse(null);
    try {
      if (text == null) {
        return null;
      }
      Instant time =
          text.contains("T")
              ? Instant.parse(text)
              : LocalDate.parse(text).plusDays(days).atStartOfDay(ZoneOffset.UTC).toInstant();
      // The database has milliseconds, which do not reach every instant.
      return Instant.ofEpochMilli(time.toEpochMilli());
    } catch (DateTimeException | ArithmeticException e) {
      throw Refusal.badRequest(
          name + " must be like 2030-01-31 or 2030-01-31T08:00:00Z, not " + Words.quote(text));
    }
  }

  private Reply listSets(Caller caller, Call call) {
    Form query = call.parameters();
    long before = query.number("before", 1, Long.MAX_VALUE).orElse(Long.MAX_VALUE);
    int limit = query.number("limit", 1, 500).orElse(50L).intValue();
    return Reply.json(
        200,
        store
            .read(tables -> tables.changeSets().page(caller.organizationLimit(), before, limit))
            .stream()
            .map(HistoryRoutes::toJson)
            .toList());
  }

  private Reply getSet(Caller caller, Call call) {
    return Reply.json(
        200,
        toJson(
            store
                .read(tables -> tables.changeSets().find(call.path("id")))
                .filter(set -> caller.oversees(set.organization()))
                .orElseThrow(() -> store.read(tables -> Gone.changeSet(tables, call.path("id"))))));
  }

  private static Object toJson(ChangeSetTable.ChangeSet set) {
    return Json.object(
        "id",
        set.id(),
        "number",
        set.number(),
        "time",
        set.time().toString(),
        "actor",
        set.actor(),
        "title",
        set.title(),
        "changes",
        set.changes());
  }

  /** The change that the path names, if the caller may see it. */
  static Change change(Store store, Caller caller, Call call) {
    long id = Form.number("id", call.path("id"), 1, Long.MAX_VALUE);
    return store
        .read(tables -> tables.changes().find(id))
        .filter(found -> caller.oversees(found.organization()))
        .orElseThrow(() -> store.read(tables -> Gone.change(tables, id)));
  }

  private Reply get(Caller caller, Call call) {
    Change change = change(store, caller, call);
    Map<String, @Nullable Object> json = Changes.toJson(change);
    json.put("before", change.before() == null ? null : new String(change.before(), UTF_8));
    json.put("after", change.after() == null ? null : new String(change.after(), UTF_8));
    return Reply.json(200, json);
  }

  private List<Change> page(ChangeTable.Filter filter, long before, int limit) {
    journal.flush();
    return store.read(tables -> tables.changes().page(filter, before, limit));
  }

  private Reply explain(Caller caller, Call call) {
    User user = api.user(caller, call);
    // A field such as groups.kms-uri is explained with its list.
    Parameter<?> parameter = ProfileCatalogue.withKey(call.path("key").split("\\.", 2)[0]);
    List<Map<String, @Nullable Object>> profiles =
        store.homes().get(user.id()).profiles().stream()
            .map(profile -> explain(caller, user, profile, parameter))
            .toList();
    return Reply.json(
        200,
        Json.object(
            "key", parameter.key(),
            "meaning", parameter.label(),
            "reference", "TS 23.379 table " + parameter.reference(),
            "element", parameter.location().toString(),
            "receivers",
                Arrays.stream(Entity.values()).filter(parameter::isFor).map(Keys::of).toList(),
            "profiles", profiles));
  }

  private Map<String, @Nullable Object> explain(
      Caller caller, User user, UserProfile profile, Parameter<?> parameter) {
    UserProfile effective = Fallbacks.apply(profile, defaults.initialConfiguration(store.homes()));
    String path = DocumentSelector.profile(user.id(), profile.index()).toString();
    ChangeTable.Filter filter =
        ChangeTable.Filter.ALL
            .user(user.name())
            .organization(caller.organizationLimit())
            .path(path)
            .kinds(List.of(DocumentKind.USER_PROFILE.auid()));
    Optional<Change> setBy =
        page(filter, Long.MAX_VALUE, SEARCHED_CHANGES).stream()
            .filter(change -> sets(change, parameter))
            .findFirst();
    return Json.object(
        "index", profile.index(),
        "name", profile.name(),
        "enabled", profile.isEnabled(),
        "preSelected", profile.isPreSelected(),
        "value", effective.values().toJson(parameter),
        "fallback", !effective.get(parameter).equals(profile.get(parameter)),
        "owner", Keys.of(parameter.ownerIn(profile.values())),
        "setBy", setBy.map(Change::actor).orElse(null),
        "setAt", setBy.map(change -> change.time().toString()).orElse(null),
        "change", setBy.map(Change::id).orElse(null));
  }

  private static boolean sets(Change change, Parameter<?> parameter) {
    return change.before() == null
        || (change.after() != null
            && !ProfileXml.parse(change.before())
                .get(parameter)
                .equals(ProfileXml.parse(change.after()).get(parameter)));
  }
}
