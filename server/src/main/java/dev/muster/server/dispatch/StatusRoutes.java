package dev.muster.server.dispatch;

import static java.util.Objects.requireNonNull;

import dev.muster.core.ServiceStatus;
import dev.muster.core.catalogue.Parameter;
import dev.muster.core.policy.Warning;
import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.server.base.Refusal;
import dev.muster.server.http.Call;
import dev.muster.server.http.Reply;
import dev.muster.server.presence.Devices;
import dev.muster.server.store.Device;
import dev.muster.server.store.HomeDirectory;
import dev.muster.server.store.Homes;
import dev.muster.server.store.Journal;
import dev.muster.server.store.PowerUse;
import dev.muster.server.store.User;
import io.vertx.core.http.HttpMethod;

/** Disables and enables a user or a device (TS 22.179 6.13.4). */
public record StatusRoutes(UserApi api, Journal journal) {
  public void mount() {
    api.add(HttpMethod.PUT, "/users/:id/status", this::putUser);
    api.add(HttpMethod.GET, "/users/:id/devices", this::listDevices);
    api.add(HttpMethod.PUT, "/users/:id/devices/:clientId", this::putDevice);
  }

  private Reply putUser(UserApi.Holder holder, Call call) {
    ServiceStatus status = Devices.status(call);
    api.store()
        .update(
            holder.account().name(),
            tx -> {
              User user = target(holder, call, ProfileCatalogue.ALLOW_ENABLE_DISABLE_USER, tx);
              if (user.id().equals(holder.account().id())) {
                throw Refusal.conflict("users cannot change their own status");
              }
              checkReversible(user.status(), status);
              tx.putUser(user.with(status));
            });
    return Reply.empty(204);
  }

  private Reply listDevices(UserApi.Holder holder, Call call) {
    User user = target(holder, call, ProfileCatalogue.ALLOW_ENABLE_DISABLE_UE, api.store().homes());
    journal.record(PowerUse.over(user.id(), holder.account(), "the list of devices"));
    return Devices.list(api.store(), journal, user);
  }

  private Reply putDevice(UserApi.Holder holder, Call call) {
    String clientId = Devices.clientId(call);
    ServiceStatus status = Devices.status(call);
    journal.flush();
    api.store()
        .update(
            holder.account().name(),
            tx -> {
              User user = target(holder, call, ProfileCatalogue.ALLOW_ENABLE_DISABLE_UE, tx);
              checkReversible(
                  tx.tables().devices().disabled().of(new Device(user.organization(), clientId)),
                  status);
              tx.putDevice(user, clientId, status);
            });
    return Reply.empty(204);
  }

  private User target(UserApi.Holder holder, Call call, Parameter<Boolean> right, Homes homes) {
    HomeDirectory home = homes.get(api.id(call.path("id")));
    UserApi.check(holder.powers().use(right, Warning.NOT_ALLOWED, home.organization()));
    return requireNonNull(home.user());
  }

  private static void checkReversible(ServiceStatus before, ServiceStatus after) {
    if (before == ServiceStatus.PERMANENTLY_DISABLED && after != before) {
      throw Refusal.conflict("it is permanently disabled, which only an administrator can lift");
    }
  }
}
