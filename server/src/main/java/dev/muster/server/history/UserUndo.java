package dev.muster.server.history;

import static java.util.Objects.requireNonNull;

import dev.muster.core.Keys;
import dev.muster.core.McService;
import dev.muster.core.McpttId;
import dev.muster.core.ServiceStatus;
import dev.muster.core.catalogue.Owner;
import dev.muster.core.document.DocumentKind;
import dev.muster.core.profile.Inheritance;
import dev.muster.core.profile.ProfileXml;
import dev.muster.protocol.xcap.DocumentSelector;
import dev.muster.server.admin.Accounts;
import dev.muster.server.base.Json;
import dev.muster.server.base.Refusal;
import dev.muster.server.http.Fields;
import dev.muster.server.http.Precondition;
import dev.muster.server.identity.Caller;
import dev.muster.server.store.Change;
import dev.muster.server.store.Device;
import dev.muster.server.store.Role;
import dev.muster.server.store.StoredDocument;
import dev.muster.server.store.Transaction;
import dev.muster.server.store.User;
import dev.muster.server.templates.Draft;
import dev.muster.server.templates.Drafts;
import java.util.Arrays;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Undoes what a change set did to users: their accounts, documents, templates and devices. */
final class UserUndo {
  private final Transaction tx;
  private final Caller caller;
  private final RollbackRoutes system;
  private final Drafts drafts;
  private final DocumentUndo documents;
  private final Clashes clashes;
  private final boolean force;
  private final Restatement restatement;

  UserUndo(
      Transaction tx,
      Caller caller,
      RollbackRoutes system,
      Drafts drafts,
      DocumentUndo documents,
      boolean force) {
    this.tx = tx;
    this.caller = caller;
    this.system = system;
    this.drafts = drafts;
    this.documents = documents;
    this.clashes = documents.clashes();
    this.force = force;
    this.restatement = new Restatement(tx, drafts, clashes);
  }

  /** An account as the history has it, without the note on its password. Empty for none. */
  static Map<?, ?> account(byte @Nullable [] content) {
    Map<?, ?> json = new LinkedHashMap<>(content == null ? Map.of() : Json.readObject(content));
    json.remove("password");
    return json;
  }

  void undo(Map<String, List<Change>> byName) {
    Map<String, User> users =
        tx.tables().users().named(byName.keySet()).stream()
            .collect(Collectors.toMap(User::name, user -> user));
    tx.getAll(users.values().stream().map(user -> user.id().toString()).toList());
    byName.forEach((name, changes) -> undo(name, users.get(name), changes));
  }

  private void undo(String name, @Nullable User now, List<Change> recorded) {
    Change account =
        recorded.stream()
            .filter(change -> change.kind().equals(Change.ACCOUNT))
            .findFirst()
            .orElse(null);
    if (now != null && !caller.administers(now.organization())) {
      throw caller.notYours();
    }
    if (account != null && account.before() == null) {
      Optional.ofNullable(now)
          .ifPresent(user -> delete(user, account, restatement.of(recorded).changes()));
      return;
    }
    boolean wasDeleted = account != null && account.after() == null;
    if (wasDeleted == (now != null)) {
      if (wasDeleted) {
        throw Refusal.conflict("there is a user " + name + " again");
      }
      clashes.add(recorded.get(0), "the user is deleted");
      return;
    }
    Restatement.Restated restated = restatement.of(recorded);
    List<Change> changes = restated.changes();
    // Restoring the account rewrites its profiles, which must not pass for a later change.
    Set<String> untouched =
        changes.stream()
            .filter(this::isDocumentAsLeft)
            .map(Change::path)
            .collect(Collectors.toSet());
    User user = account == null ? requireNonNull(now) : restoreAccount(name, now, account);
    // One who could take a provider's value from a template, or delete it with the user, can put it
    // back.
    boolean restoresAll =
        wasDeleted
            || (!force
                && recorded.stream()
                    .anyMatch(
                        change ->
                            change.kind().equals(Change.LINK)
                                && change.actor().equals(caller.user().name())));
    Owner author = restoresAll ? Owner.PROVIDER : caller.authorOver(user);
    restoreDocuments(user, author, changes, untouched);
    restated.links().forEach(link -> restoreLink(link, author));
    changes.stream()
        .filter(change -> change.kind().equals(Change.DEVICE))
        .forEach(change -> restoreDevice(user, change));
    if (tx.get(user.id()).profiles().isEmpty()) {
      drafts.save(drafts.preSelected(user));
    }
    drafts.leaveForeignTemplates(user, caller.authorOver(user));
  }

  private void delete(User user, Change created, List<Change> changes) {
    Accounts.checkReach(caller, user);
    Map<String, Change> byPath = new HashMap<>();
    changes.forEach(change -> byPath.put(change.path(), change));
    Map<?, ?> made = Json.readObject(requireNonNull(created.after()));
    if (user.passwordHash() != null && !made.containsKey("password")) {
      clashes.add(created, "activated");
    } else if (!user.toJson().entrySet().containsAll(account(created.after()).entrySet())
        || user.ids().stream()
            .flatMap(id -> tx.get(id).documents().stream())
            .anyMatch(
                document ->
                    !Arrays.equals(
                        document.content(),
                        Optional.ofNullable(byPath.get(document.selector().toString()))
                            .map(Change::after)
                            .orElse(null)))) {
      clashes.add(created, "");
    }
    system.accounts().delete(tx, user);
  }

  private User restoreAccount(String name, @Nullable User now, Change change) {
    Fields json =
        new Fields(
            now == null
                ? account(change.before())
                : Merge.undo(
                    account(change.before()),
                    account(change.after()),
                    now.toJson(),
                    key -> clashes.add(change, key)));
    Map<McService, McpttId> ids = new EnumMap<>(McService.class);
    Stream.of(McService.values())
        .forEach(
            service ->
                json.text(service.key() + "Id").ifPresent(id -> ids.put(service, McpttId.of(id))));
    User user =
        system
            .accounts()
            .putAccount(
                tx,
                name,
                now,
                new Accounts.Settings(
                    ids,
                    json.required("displayName"),
                    json.required("organization"),
                    Role.withKey(json.required("role")),
                    null,
                    json.text("status")
                        .map(key -> Keys.parse(ServiceStatus.class, "status", key))
                        .orElse(null)));
    if (now == null) {
      Accounts.checkReach(caller, user);
    } else {
      system.accounts().checkChange(caller, now, user);
    }
    return user;
  }

  private boolean isDocumentAsLeft(Change change) {
    return DocumentKind.withAuid(change.kind()).isPresent()
        && Arrays.equals(content(Changes.selector(change)), change.after());
  }

  private byte @Nullable [] content(DocumentSelector selector) {
    return tx.get(selector.home()).find(selector).map(StoredDocument::content).orElse(null);
  }

  private void restoreDocuments(
      User user, Owner author, List<Change> changes, Set<String> untouched) {
    for (Change change :
        changes.stream()
            .filter(one -> DocumentKind.withAuid(one.kind()).isPresent())
            .sorted(Comparator.comparing(UserUndo::turn))
            .toList()) {
      DocumentSelector selector = Changes.selector(change);
      if (!user.equals(tx.get(selector.home()).user())) {
        throw Refusal.conflict(selector.xui() + " is no longer an ID of " + user);
      }
      byte[] now = content(selector);
      byte[] wanted =
          untouched.contains(change.path()) ? change.before() : documents.without(change, now);
      DocumentKind kind = DocumentKind.withAuid(change.kind()).orElseThrow();
      if (Arrays.equals(now, wanted)) {
        continue;
      }
      if (kind.isProfile() || author == Owner.PROVIDER) {
        system
            .documents()
            .writeAs(
                author, tx, caller, kind, selector, Precondition.NONE, (current, same) -> wanted);
      } else {
        system
            .documents()
            .write(tx, caller, kind, selector, Precondition.NONE, (current, same) -> wanted);
      }
    }
  }

  /** The pre-selected profile first, then deletions, so that one has the mark after every step. */
  private static int turn(Change change) {
    byte[] before = change.before();
    return before == null
        ? 1
        : DocumentKind.withAuid(change.kind()).orElseThrow().isProfile()
                && ProfileXml.parse(before).isPreSelected()
            ? 0
            : 2;
  }

  private void restoreLink(Restatement.Link link, Owner author) {
    tx.get(link.selector().home())
        .find(link.selector())
        .map(drafts::of)
        .ifPresent(
            now ->
                drafts.save(
                    new Draft(link.selector(), now.values(), link.template(), now.kept())
                        .keep(Inheritance.withKeys(link.pinned()), false, author)
                        .keep(Inheritance.withKeys(link.released()), true, author)));
  }

  private void restoreDevice(User user, Change change) {
    Accounts.checkReach(caller, user);
    String clientId = change.path().split("/", 4)[3];
    Map<?, ?> now =
        Map.of(
            "status",
            Keys.of(
                tx.tables().devices().disabled().of(new Device(user.organization(), clientId))));
    Object status =
        Merge.undo(
                account(change.before()),
                account(change.after()),
                now,
                key -> clashes.add(change, key))
            .get("status");
    tx.putDevice(user, clientId, Keys.parse(ServiceStatus.class, "status", status));
  }
}
