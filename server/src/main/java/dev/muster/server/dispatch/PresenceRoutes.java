package dev.muster.server.dispatch;

import dev.muster.core.McpttId;
import dev.muster.core.policy.PowerPolicy;
import dev.muster.core.policy.Warning;
import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.core.profile.UserProfile;
import dev.muster.server.base.Json;
import dev.muster.server.http.Call;
import dev.muster.server.http.Reply;
import dev.muster.server.presence.Binding;
import dev.muster.server.store.HomeDirectory;
import dev.muster.server.store.Journal;
import dev.muster.server.store.PowerUse;
import io.vertx.core.http.HttpMethod;
import java.util.function.Predicate;

/** {@code users/{id}/presence} and {@code users/{id}/availability} (TS 22.179 6.7.2). */
public record PresenceRoutes(UserApi api, Journal journal, Predicate<McpttId> canTakePrivateCall) {
  public void mount() {
    api.add(HttpMethod.GET, "/users/:id/presence", this::presence);
    api.add(HttpMethod.GET, "/users/:id/availability", this::availability);
  }

  private Reply presence(UserApi.Holder holder, Call call) {
    McpttId id = api.id(call.path("id"));
    HomeDirectory home = api.store().homes().get(id);
    PowerPolicy powers = holder.powers();
    UserApi.check(
        Warning.NOT_ALLOWED
            .without(ProfileCatalogue.ALLOW_REQUEST_PRESENCE, powers.profile())
            .or(
                () ->
                    powers.useOn(
                        ProfileCatalogue.PRESENCE_LIST,
                        Warning.NOT_ALLOWED,
                        id,
                        home.organization())));
    journal.record(PowerUse.over(id, holder.account(), "a query of presence"));
    // A client under a hidden profile counts as absent, so hiding gives nothing away.
    boolean online =
        api.loop()
            .call(
                () ->
                    api.bindings().connected(id).stream()
                        .map(Binding::profile)
                        .anyMatch(PresenceRoutes::isVisible));
    boolean visible =
        home.profiles().stream()
            .filter(UserProfile::isPreSelected)
            .anyMatch(PresenceRoutes::isVisible);
    return Reply.json(
        200, Json.object("presence", online ? "online" : visible ? "offline" : "hidden"));
  }

  private static boolean isVisible(UserProfile profile) {
    return profile.get(ProfileCatalogue.ALLOW_PRESENCE_STATUS);
  }

  private Reply availability(UserApi.Holder holder, Call call) {
    McpttId id = api.id(call.path("id"));
    UserApi.check(
        holder
            .powers()
            .use(
                ProfileCatalogue.ALLOW_QUERY_AVAILABILITY_FOR_PRIVATE_CALLS,
                Warning.NOT_ALLOWED,
                api.store().homes().get(id).organization()));
    journal.record(PowerUse.over(id, holder.account(), "a query of availability"));
    return Reply.json(
        200, Json.object("available", api.loop().call(() -> canTakePrivateCall.test(id))));
  }
}
