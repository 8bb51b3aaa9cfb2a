package dev.muster.server.history;

import dev.muster.core.catalogue.Values;
import dev.muster.core.document.DocumentKind;
import dev.muster.core.group.Group;
import dev.muster.protocol.xcap.DocumentSelector;
import dev.muster.server.admin.Membership;
import dev.muster.server.base.Json;
import dev.muster.server.base.Refusal;
import dev.muster.server.http.Precondition;
import dev.muster.server.identity.Caller;
import dev.muster.server.store.Change;
import dev.muster.server.store.ChangeTable;
import dev.muster.server.store.StoredDocument;
import dev.muster.server.store.Template;
import dev.muster.server.store.Transaction;
import dev.muster.server.templates.Drafts;
import dev.muster.server.templates.TemplateEdit;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Undoes changes as a new change, under the rules and rights of any other write. What others have
 * changed since stays, and where that cannot be, it is noted as a clash.
 */
final class Rollback {
  private final Transaction tx;
  private final Caller caller;
  private final RollbackRoutes system;
  private final Clashes clashes = new Clashes();
  private final DocumentUndo documents = new DocumentUndo(clashes);
  private final UserUndo users;
  private final Drafts drafts;
  private final boolean force;

  Rollback(Transaction tx, Caller caller, RollbackRoutes system, boolean force) {
    this.tx = tx;
    this.caller = caller;
    this.system = system;
    this.force = force;
    this.drafts = new Drafts(tx, system.limits());
    this.users = new UserUndo(tx, caller, system, drafts, documents, force);
  }

  /** Events cannot be undone, nor can what a migration or a password did. */
  static boolean isReversible(Change change) {
    if (change.actor().equals("muster") || String.valueOf(change.user()).contains(":")) {
      return false;
    }
    return switch (change.kind()) {
      case Change.POWER, Change.MIGRATION -> false;
      case Change.PARTNER -> change.before() != null && change.after() != null;
      case Change.ACCOUNT ->
          !UserUndo.account(change.before()).equals(UserUndo.account(change.after()));
      case Change.TEMPLATE, Change.DEVICE, Change.LINK -> true;
      default -> !Changes.selector(change).isMigrated();
    };
  }

  static Refusal irreversible() {
    return Refusal.conflict(
        "this cannot be rolled back: it is an event, a password, a part of a migration, or a partner that was added or removed");
  }

  /** Undoes a whole change set. */
  void undoAll(List<Change> set) {
    List<Change> changes = net(set);
    List<Change> templates =
        changes.stream().filter(change -> change.kind().equals(Change.TEMPLATE)).toList();
    // The profiles follow a template back, also those that got it later.
    undo(templates.isEmpty() ? changes : templates, /* alone= */ false);
  }

  /** Undoes one change of a larger set: with a user's, all that the set did to that user. */
  void undoPart(Change change) {
    String name = change.user();
    if (name == null) {
      undo(net(List.of(change)), /* alone= */ true);
      return;
    }
    // Before there were change sets, the changes of a request shared only their author and time.
    ChangeTable.Filter set =
        change.changeSet() == null
            ? ChangeTable.Filter.ALL
                .actor(change.actor())
                .between(change.time(), change.time().plusMillis(1))
            : ChangeTable.Filter.ALL.changeSet(change.changeSet());
    undo(net(tx.tables().changes().all(set.user(name))), /* alone= */ false);
    tx.tables()
        .users()
        .named(name)
        .ifPresent(
            user -> {
              for (Change group :
                  collapse(tx.tables().changes().all(set.kinds(Topic.GROUP.kinds())))) {
                DocumentSelector selector = Changes.selector(group);
                tx.get(selector.home())
                    .find(selector)
                    .ifPresent(now -> write(group, documents.withoutMove(group, user.id(), now)));
              }
            });
  }

  /** Refuses with 409 if something clashed, unless forced. */
  void finish() {
    if (!force) {
      clashes.check();
    }
  }

  private List<Change> net(List<Change> set) {
    List<Change> changes = collapse(set);
    if (changes.isEmpty()) {
      throw irreversible();
    }
    if (!changes.stream().allMatch(change -> caller.administers(change.organization()))) {
      throw caller.notYours();
    }
    return changes;
  }

  /** One change for each thing, from before the first to after the last. */
  private static List<Change> collapse(List<Change> set) {
    Map<String, Change> net = new LinkedHashMap<>();
    set.stream()
        .filter(Rollback::isReversible)
        .forEach(
            change ->
                net.merge(
                    change.kind() + " " + change.path(),
                    change,
                    (first, last) ->
                        new Change(
                            last.id(),
                            last.changeSet(),
                            last.time(),
                            last.actor(),
                            last.user(),
                            last.organization(),
                            last.kind(),
                            last.path(),
                            first.before(),
                            last.after())));
    return List.copyOf(net.values());
  }

  private void undo(List<Change> changes, boolean alone) {
    Map<String, List<Change>> byUser = new LinkedHashMap<>();
    // Groups go first, or each user who is deleted would rewrite them.
    for (Change change : changes) {
      if (change.user() != null) {
        byUser.computeIfAbsent(change.user(), unused -> new ArrayList<>()).add(change);
      } else if (change.kind().equals(Change.TEMPLATE)) {
        undoTemplate(change);
      } else if (change.kind().equals(Change.PARTNER)) {
        throw Refusal.conflict("a partner's settings are rolled back one change at a time");
      } else {
        undoDocument(change, alone);
      }
    }
    users.undo(byUser);
  }

  private void undoTemplate(Change change) {
    Template now = drafts.find(change.path().substring("templates/".length())).orElse(null);
    Map<?, ?> before = change.before() == null ? null : Json.readObject(change.before());
    Map<?, ?> after = change.after() == null ? null : Json.readObject(change.after());
    if (before != null && after != null && now != null) {
      before = Merge.undo(before, after, now.toJson(), key -> clashes.add(change, key));
    } else if (!Objects.equals(now == null ? null : now.toJson(), after)
        && !Objects.equals(now == null ? null : now.toJson(), before)) {
      clashes.add(change, "");
    }
    if (now != null || before != null) {
      new TemplateEdit(tx, caller, drafts)
          .apply(now, before == null ? null : Template.of(before), /* preview= */ false);
    }
  }

  /**
   * Alone, a group takes its members' profiles along. In a set, those have changes of their own.
   */
  private void undoDocument(Change change, boolean alone) {
    DocumentSelector selector = Changes.selector(change);
    Optional<Values> old = tx.get(selector.home()).group().map(Group::values);
    write(
        change,
        documents.without(
            change,
            tx.get(selector.home()).find(selector).map(StoredDocument::content).orElse(null)));
    selector
        .groupId()
        .filter(id -> alone)
        .ifPresent(
            id ->
                new Membership(tx, caller, id)
                    .follow(old.orElse(null), tx.get(id).group().map(Group::values).orElse(null)));
  }

  private void write(Change change, byte @Nullable [] content) {
    DocumentSelector selector = Changes.selector(change);
    if (!Arrays.equals(
        content,
        tx.get(selector.home()).find(selector).map(StoredDocument::content).orElse(null))) {
      system
          .documents()
          .write(
              tx,
              caller,
              DocumentKind.withAuid(change.kind()).orElseThrow(),
              selector,
              Precondition.NONE,
              (current, same) -> content);
    }
  }
}
