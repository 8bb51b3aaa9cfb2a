package dev.muster.server.admin;

import dev.muster.core.McpttId;
import dev.muster.core.group.Group;
import dev.muster.core.group.GroupCatalogue;
import dev.muster.server.base.Addresses;
import dev.muster.server.base.Refusal;
import dev.muster.server.http.Call;
import dev.muster.server.http.Reply;
import dev.muster.server.identity.Caller;
import dev.muster.server.keys.GroupKeyStore;
import dev.muster.server.store.PowerUse;
import dev.muster.server.store.Store;
import io.vertx.core.http.HttpMethod;

/** Changes a group's keys on demand, as when one may have got out. */
public record RekeyRoute(AdminApi api, Store store, Addresses addresses, GroupKeyStore keys) {
  public void mount() {
    api.add(HttpMethod.POST, "/groups/:name/keys", this::rekey);
  }

  private Reply rekey(Caller caller, Call call) {
    String name = call.path("name");
    McpttId id = addresses.groupId(name);
    store.update(
        caller.user().name(),
        tx -> {
          Group group = api.group(caller, id, name).group();
          if (!caller.administers(group.get(GroupCatalogue.ORGANIZATION))) {
            throw caller.notYours();
          }
          if (!group.protection().any()) {
            throw Refusal.conflict(id + " is not protected, and so has no keys");
          }
          keys.replace(tx, id);
          tx.record(PowerUse.of(caller.user(), "a change of keys").in(id), tx.now());
        });
    return Reply.empty(204);
  }
}
