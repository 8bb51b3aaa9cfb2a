package dev.muster.server.dispatch;

import static java.util.Objects.requireNonNull;

import dev.muster.core.McpttId;
import dev.muster.core.policy.PowerPolicy;
import dev.muster.core.policy.Warning;
import dev.muster.protocol.sip.SipRefusal;
import dev.muster.server.audience.Composite;
import dev.muster.server.base.Json;
import dev.muster.server.base.Refusal;
import dev.muster.server.http.Call;
import dev.muster.server.http.Fields;
import dev.muster.server.http.Reply;
import dev.muster.server.store.HomeDirectory;
import dev.muster.server.store.Journal;
import dev.muster.server.store.Kept;
import dev.muster.server.store.User;
import io.vertx.core.http.HttpMethod;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** {@code broadcast-groups}: group-broadcast and user-broadcast groups (TS 22.179 5.2.2). */
public record BroadcastGroupRoutes(UserApi api, Regrouping regrouping, Journal journal) {
  private static final String ONE = "/broadcast-groups/:id";

  public void mount() {
    api.add(
        HttpMethod.GET,
        "/broadcast-groups",
        (holder, call) ->
            Reply.json(200, usable(holder).map(BroadcastGroupRoutes::toJson).toList()));
    api.add(HttpMethod.PUT, ONE, this::create);
    api.add(HttpMethod.DELETE, ONE, this::delete);
  }

  /** Those that the holder can call and delete. */
  private Stream<Composite> usable(UserApi.Holder holder) {
    PowerPolicy powers = holder.powers();
    return api.loop().call(regrouping.composites()::all).stream()
        .filter(
            one ->
                !one.isRegroup()
                    && powers.profile().get(one.right())
                    && one.isWithinReach(powers, api.store().homes()));
  }

  private static Map<String, @Nullable Object> toJson(Composite group) {
    return Json.object(
        "id",
        group.id().toString(),
        "groups",
        Kept.texts(group.groups()),
        "users",
        Kept.texts(group.users()));
  }

  private Reply create(UserApi.Holder holder, Call call) {
    Fields fields = Fields.of(call.json(), List.of("groups", "users"));
    User creator = holder.account();
    Composite group =
        new Composite(
            api.id(call.path("id")),
            Composite.Purpose.BROADCAST,
            null,
            fields.ids("groups", api::id),
            fields.ids("users", api::id),
            creator.id(),
            creator.organization());
    // The loop may not wait for the database.
    Map<String, HomeDirectory> homes =
        Stream.of(List.of(group.id()), group.groups(), group.users())
            .flatMap(List::stream)
            .distinct()
            .collect(Collectors.toMap(McpttId::toString, api.store().homes()::get));
    try {
      api.loop()
          .run(
              () -> {
                regrouping.checkCreation(
                    group,
                    holder.powers(),
                    Warning.NOT_ALLOWED,
                    xui -> requireNonNull(homes.get(xui)));
                regrouping.create(group, creator);
              });
    } catch (SipRefusal refusal) {
      boolean taken = refusal.warnings().contains(Warning.REGROUP_ID_IN_USE.text());
      throw new Refusal(
          taken ? 409 : refusal.status(), refusal.warnings().get(refusal.warnings().size() - 1));
    }
    journal.flush();
    return Reply.json(201, toJson(group));
  }

  private Reply delete(UserApi.Holder holder, Call call) {
    McpttId id = api.id(call.path("id"));
    if (usable(holder).noneMatch(one -> one.id().equals(id))) {
      throw Refusal.notFound("there is no broadcast group " + id + " that the user can use");
    }
    api.loop()
        .run(
            () ->
                regrouping
                    .composites()
                    .find(id)
                    .filter(one -> !one.isRegroup())
                    .ifPresent(one -> regrouping.remove(one, holder.account())));
    journal.flush();
    return Reply.empty(204);
  }
}
