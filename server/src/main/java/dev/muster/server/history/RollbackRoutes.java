package dev.muster.server.history;

import static java.util.Objects.requireNonNull;

import dev.muster.core.Words;
import dev.muster.server.admin.Accounts;
import dev.muster.server.admin.AdminApi;
import dev.muster.server.base.Json;
import dev.muster.server.base.Limits;
import dev.muster.server.base.Refusal;
import dev.muster.server.configuration.Documents;
import dev.muster.server.http.Call;
import dev.muster.server.http.Reply;
import dev.muster.server.identity.Caller;
import dev.muster.server.store.Change;
import dev.muster.server.store.ChangeSetTable;
import dev.muster.server.store.ChangeTable;
import dev.muster.server.store.Store;
import dev.muster.server.store.Transaction;
import io.vertx.core.http.HttpMethod;
import java.util.Map;
import java.util.function.BiConsumer;

/** {@code history/{id}/rollback} and {@code change-sets/{id}/rollback}. */
public record RollbackRoutes(
    AdminApi api, Store store, Documents documents, Accounts accounts, Limits limits) {
  public void mount() {
    api.add(HttpMethod.POST, "/history/:id/rollback", this::undoChange, "force");
    api.add(HttpMethod.POST, "/change-sets/:id/rollback", this::undoSet, "force");
  }

  /** A request that made several changes, such as a group and its members' profiles, goes whole. */
  private Reply undoChange(Caller caller, Call call) {
    Change change = HistoryRoutes.change(store, caller, call);
    if (!Rollback.isReversible(change)) {
      throw Rollback.irreversible();
    }
    if (change.kind().equals(Change.PARTNER)) {
      return undoPartner(caller, call, change);
    }
    String set = change.changeSet();
    return run(
        caller,
        call,
        "Rollback of change " + change.id(),
        (tx, rollback) -> {
          // It may have been pruned before this write had its turn.
          if (tx.tables().changes().find(change.id()).isEmpty()) {
            throw Gone.change(tx.tables(), change.id());
          }
          if (set == null || tx.tables().changeSets().find(set).isPresent()) {
            rollback.undoPart(change);
          } else {
            rollback.undoAll(tx.tables().changes().all(ChangeTable.Filter.ALL.changeSet(set)));
          }
        });
  }

  private Reply undoSet(Caller caller, Call call) {
    String id = call.path("id");
    String title =
        store
            .read(tables -> tables.changeSets().find(id))
            .map(ChangeSetTable.ChangeSet::title)
            .orElse("change set " + id);
    return run(
        caller,
        call,
        "Rollback of " + Words.quote(title),
        (tx, rollback) -> {
          ChangeTable changes = tx.tables().changes();
          if (changes.page(AdminApi.changeSet(caller, id), Long.MAX_VALUE, 1).isEmpty()) {
            throw Gone.changeSet(tx.tables(), id);
          }
          rollback.undoAll(changes.all(ChangeTable.Filter.ALL.changeSet(id)));
        });
  }

  private Reply run(
      Caller caller, Call call, String title, BiConsumer<Transaction, Rollback> work) {
    boolean force = call.parameters().flag("force");
    return store.write(
        caller.user().name(),
        tx -> {
          Rollback rollback = new Rollback(tx, caller, this, force);
          work.accept(tx, rollback);
          rollback.finish();
          if (caller.in(tx).isEmpty()) {
            throw Refusal.conflict("this would delete your own account");
          }
          return Reply.json(
              200,
              Json.object(
                  "changeSet",
                  tx.entitle(title, caller.organizationLimit()),
                  "changes",
                  tx.changes().size()));
        });
  }

  /** Through the partner's own route, which also brings the visits into line. */
  private Reply undoPartner(Caller caller, Call call, Change change) {
    Reply current = api.send(caller, "GET", change.path(), Map.of(), new byte[0], call.address());
    if (current.status() != 200) {
      return current;
    }
    Map<?, ?> now = Json.readObject(current.body());
    Clashes clashes = new Clashes();
    Map<?, ?> wanted =
        Merge.undo(
            Json.readObject(requireNonNull(change.before())),
            Json.readObject(requireNonNull(change.after())),
            now,
            key -> clashes.add(change, key));
    if (!call.parameters().flag("force")) {
      clashes.check();
    }
    Reply reply =
        api.send(
            caller,
            "PUT",
            change.path(),
            Map.of("Content-Type", "application/json"),
            Json.write(wanted),
            call.address());
    return reply.status() == 200
        ? Reply.json(200, Json.object("changeSet", null, "changes", wanted.equals(now) ? 0 : 1))
        : reply;
  }
}
