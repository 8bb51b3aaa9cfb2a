package dev.muster.server.store;

import static java.util.Objects.requireNonNull;

import dev.muster.core.Secrets;
import dev.muster.core.group.Group;
import dev.muster.core.group.GroupCatalogue;
import dev.muster.protocol.xcap.DocumentSelector;
import dev.muster.server.base.Json;
import java.time.Instant;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One write. It reads its own changes, keeps their history, and skips what changes nothing. */
public final class Transaction implements Homes {
  private final Tables tables;
  private final String actor;
  private final Instant now;
  private final Map<String, HomeDirectory> cached;
  private final Map<String, HomeDirectory> read = new HashMap<>();
  private final Map<String, HomeDirectory> changed;
  private final Set<String> revoked;

  Transaction(
      Tables tables,
      String actor,
      Instant now,
      Map<String, HomeDirectory> cached,
      Map<String, HomeDirectory> changed,
      Set<String> revoked) {
    this.tables = tables;
    this.actor = actor;
    this.now = now;
    this.cached = cached;
    this.changed = changed;
    this.revoked = revoked;
  }

  public Tables tables() {
    return tables;
  }

  public Instant now() {
    return now;
  }

  @Override
  public HomeDirectory get(String xui) {
    HomeDirectory home = changed.get(xui);
    // Writes take turns, so what is cached is current.
    return home != null
        ? home
        : read.computeIfAbsent(
            xui, key -> Optional.ofNullable(cached.get(key)).orElseGet(() -> tables.home(key)));
  }

  /** A new password ends every session. */
  public void putUser(User user) {
    HomeDirectory home = get(user.id());
    User old = home.user();
    if (user.equals(old)) {
      return;
    }
    boolean newPassword =
        !Objects.equals(old == null ? null : old.passwordHash(), user.passwordHash());
    Map<String, @Nullable Object> after = user.toJson();
    if (newPassword) {
      after.put("password", "changed");
      revokeSessionsOf(user);
    }
    tables.users().put(user);
    changed.put(home.xui(), home.withUser(user));
    recordAccount(user, old == null ? null : Json.write(old.toJson()), Json.write(after));
  }

  /** Takes the user's documents and sessions too. */
  public void deleteUser(User user) {
    get(user.id()).documents().forEach(document -> deleteDocument(document.selector()));
    revokeSessionsOf(user);
    tables.users().delete(user);
    changed.put(user.id().toString(), get(user.id()).withUser(null));
    recordAccount(user, Json.write(user.toJson()), null);
  }

  public StoredDocument putDocument(DocumentSelector selector, byte[] content) {
    StoredDocument old = get(selector.home()).find(selector).orElse(null);
    if (old != null && Arrays.equals(old.content(), content)) {
      return old;
    }
    StoredDocument document = new StoredDocument(selector, Secrets.randomTag(), content);
    tables.documents().put(document);
    recordDocument(selector, old, document);
    return document;
  }

  public void deleteDocument(DocumentSelector selector) {
    StoredDocument old = get(selector.home()).find(selector).orElseThrow();
    tables.documents().delete(selector);
    recordDocument(selector, old, null);
  }

  public void revokeSession(String id) {
    tables.sessions().revoke(id, now);
    revoked.add(id);
  }

  private void revokeSessionsOf(User user) {
    tables.sessions().idsOf(user.name()).forEach(this::revokeSession);
  }

  private void recordAccount(User user, byte @Nullable [] before, byte @Nullable [] after) {
    String path = "users/" + user.name();
    tables
        .changes()
        .add(
            new Change(
                0,
                now,
                actor,
                user.name(),
                user.organization(),
                Change.ACCOUNT,
                path,
                before,
                after));
  }

  private void recordDocument(
      DocumentSelector selector, @Nullable StoredDocument before, @Nullable StoredDocument after) {
    HomeDirectory home = get(selector.home());
    changed.put(home.xui(), home.withDocument(selector, after));
    User user = home.user();
    String organization = user == null ? selector.organization().orElse(null) : user.organization();
    if (selector.groupId().isPresent()) {
      Group group = requireNonNull(after == null ? before : after).group();
      organization = group.get(GroupCatalogue.ORGANIZATION);
      if (after == null) {
        tables.groups().delete(group.id());
      } else {
        tables.groups().put(group);
      }
    }
    tables
        .changes()
        .add(
            new Change(
                0,
                now,
                actor,
                user == null ? null : user.name(),
                organization,
                selector.auid(),
                selector.toString(),
                before == null ? null : before.content(),
                after == null ? null : after.content()));
  }
}
