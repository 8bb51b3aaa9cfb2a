package dev.muster.server.presence;

import dev.muster.core.Keys;
import dev.muster.core.ServiceStatus;
import dev.muster.protocol.mcptt.McpttInfo;
import dev.muster.server.store.Commit;
import dev.muster.server.store.Device;
import dev.muster.server.store.DisabledDevices;
import dev.muster.server.store.HomeDirectory;
import dev.muster.server.store.User;

/** Tells the clients of a user or device that a commit has disabled, and logs them off. */
public record Disabling(Bindings bindings, Messenger messenger) {
  public void onCommit(Commit commit) {
    for (HomeDirectory home : commit.homes()) {
      User user = home.user();
      if (user != null) {
        bindings.of(user.id()).forEach(client -> apply(client, user.status()));
      }
    }
    DisabledDevices devices = commit.devices();
    if (devices != null) {
      for (Binding client : bindings.all()) {
        apply(client, devices.of(new Device(organization(client, commit), client.clientId())));
      }
    }
  }

  private static String organization(Binding client, Commit commit) {
    return commit.homes().stream()
        .filter(home -> home.xui().equals(client.user().toString()))
        .findFirst()
        .map(HomeDirectory::organization)
        .orElse(client.account.organization());
  }

  private void apply(Binding client, ServiceStatus status) {
    if (status != ServiceStatus.ENABLED) {
      messenger.send(
          client,
          Messenger.Letter.of(McpttInfo.EMPTY.with(McpttInfo.Field.NOTICE, Keys.of(status))));
      bindings.remove(client, "it is disabled");
    }
  }
}
