package dev.muster.server.presence;

import dev.muster.core.Keys;
import dev.muster.core.ServiceStatus;
import dev.muster.protocol.mcptt.McpttInfo;
import dev.muster.server.store.Commit;
import dev.muster.server.store.Device;
import dev.muster.server.store.DisabledDevices;
import dev.muster.server.store.HomeDirectory;
import dev.muster.server.store.User;
import java.util.LinkedHashMap;
import java.util.Map;

/** Tells the clients of a user or device that a commit has disabled, and logs them off. */
public record Disabling(Bindings bindings, Messenger messenger) {
  /**
   * Their subscriptions end in between, so that they keep their groups for when they are enabled.
   */
  public void onCommit(Commit commit, Runnable endSubscriptions) {
    Map<Binding, ServiceStatus> disabled = new LinkedHashMap<>();
    if (commit.devices() != null) {
      bindings.all().forEach(client -> disabled.put(client, ofDevice(client, commit)));
    }
    for (HomeDirectory home : commit.homes()) {
      User user = home.user();
      if (user != null && user.status() != ServiceStatus.ENABLED) {
        bindings.of(user.id()).forEach(client -> disabled.put(client, user.status()));
      }
    }
    disabled.values().removeIf(ServiceStatus.ENABLED::equals);
    disabled.forEach(
        (client, status) ->
            messenger.send(client, Messenger.Letter.of(notice(client, status, commit))));
    endSubscriptions.run();
    disabled.keySet().forEach(client -> bindings.remove(client, "it is disabled"));
  }

  /** It names the client if it is the device that is disabled. */
  private static McpttInfo notice(Binding client, ServiceStatus status, Commit commit) {
    McpttInfo notice = McpttInfo.EMPTY.with(McpttInfo.Field.NOTICE, Keys.of(status));
    return ofDevice(client, commit) == ServiceStatus.ENABLED
        ? notice
        : notice.with(McpttInfo.Field.CLIENT_ID, client.clientId());
  }

  private static ServiceStatus ofDevice(Binding client, Commit commit) {
    DisabledDevices devices = commit.devices();
    return devices == null
        ? ServiceStatus.ENABLED
        : devices.of(new Device(organization(client, commit), client.clientId()));
  }

  private static String organization(Binding client, Commit commit) {
    return commit.homes().stream()
        .filter(home -> home.xui().equals(client.user().toString()))
        .findFirst()
        .map(HomeDirectory::organization)
        .orElse(client.account.organization());
  }
}
