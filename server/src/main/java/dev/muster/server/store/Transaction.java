package dev.muster.server.store;

import static java.util.Objects.requireNonNull;

import dev.muster.core.Keys;
import dev.muster.core.McpttId;
import dev.muster.core.Secrets;
import dev.muster.core.ServiceStatus;
import dev.muster.core.group.Group;
import dev.muster.core.group.GroupCatalogue;
import dev.muster.protocol.xcap.DocumentSelector;
import dev.muster.server.base.Json;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One write. It reads its own changes, keeps their history, and skips what changes nothing. */
public final class Transaction implements Homes {
  private final Tables tables;
  private final String actor;
  private final Instant now;
  private final Map<String, HomeDirectory> cached;
  private final Map<String, HomeDirectory> read = new HashMap<>();
  private final Map<String, HomeDirectory> changed = new LinkedHashMap<>();
  private final Set<String> revoked = new HashSet<>();
  private final Set<String> ended = new HashSet<>();
  private final List<Runnable> afterwards = new ArrayList<>();
  private @Nullable DisabledDevices devices;

  Transaction(Tables tables, String actor, Instant now, Map<String, HomeDirectory> cached) {
    this.tables = tables;
    this.actor = actor;
    this.now = now;
    this.cached = cached;
  }

  /** What it has changed so far. */
  public Commit commit() {
    return new Commit(List.copyOf(changed.values()), revoked, ended, devices);
  }

  /** Runs the task once this is committed, before the next write begins. */
  public void afterCommit(Runnable task) {
    afterwards.add(task);
  }

  List<Runnable> afterwards() {
    return afterwards;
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

  /** A new password revokes every session. Disabling only suspends them. */
  public void putUser(User user) {
    User old = get(user.id()).user();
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
    // Read while the database still has the old IDs.
    List<HomeDirectory> homes =
        Stream.concat(user.ids().stream(), old == null ? Stream.empty() : old.ids().stream())
            .distinct()
            .map(this::get)
            .toList();
    tables.users().put(user);
    if (user.status() != ServiceStatus.ENABLED
        && old != null
        && old.status() == ServiceStatus.ENABLED) {
      ended.addAll(tables.sessions().idsOf(user.name()));
    }
    if (old != null && !old.organization().equals(user.organization())) {
      followDevices();
    }
    homes.forEach(
        one ->
            changed.put(
                one.xui(), one.withUser(user.ids().contains(McpttId.of(one.xui())) ? user : null)));
    recordAccount(user, old == null ? null : Json.write(old.toJson()), Json.write(after));
  }

  /** Takes the user's documents and sessions too. */
  public void deleteUser(User user) {
    user.ids()
        .forEach(
            id -> get(id).documents().forEach(document -> deleteDocument(document.selector())));
    revokeSessionsOf(user);
    tables.users().delete(user);
    user.ids().forEach(id -> changed.put(id.toString(), get(id).withUser(null)));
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
    ended.add(id);
  }

  /** Sets the status of a device for the user's organisation. */
  public void putDevice(User user, String clientId, ServiceStatus status) {
    Device device = new Device(user.organization(), clientId);
    ServiceStatus before = tables.devices().disabled().of(device);
    if (before != status) {
      tables.devices().put(device, user, status);
      followDevices();
      String path = "users/" + user.name() + "/devices/" + device.clientId();
      record(
          user.name(),
          user.organization(),
          Change.DEVICE,
          path,
          Json.write(Map.of("status", Keys.of(before))),
          Json.write(Map.of("status", Keys.of(status))));
    }
  }

  private void followDevices() {
    devices = tables.devices().disabled();
    ended.addAll(devices.sessions().keySet());
  }

  /** Puts the use of a power into the history of whom it concerns. */
  public void record(PowerUse use, Instant time) {
    User target = use.target() == null ? null : get(use.target()).user();
    String path = use.group() == null ? "" : DocumentSelector.group(use.group()).toString();
    Map<String, @Nullable Object> content = Json.object("power", use.power());
    content.putAll(use.details());
    tables
        .changes()
        .add(
            new Change(
                0,
                time,
                use.holder().name(),
                target == null ? null : target.name(),
                (target == null ? use.holder() : target).organization(),
                Change.POWER,
                path,
                null,
                Json.write(content)));
  }

  /** For what is neither a document nor an account. */
  public void record(
      @Nullable String userName,
      @Nullable String organization,
      String kind,
      String path,
      byte @Nullable [] before,
      byte @Nullable [] after) {
    tables
        .changes()
        .add(new Change(0, now, actor, userName, organization, kind, path, before, after));
  }

  public void revokeSessionsOf(User user) {
    tables.sessions().idsOf(user.name()).forEach(this::revokeSession);
  }

  private void recordAccount(User user, byte @Nullable [] before, byte @Nullable [] after) {
    record(user.name(), user.organization(), Change.ACCOUNT, "users/" + user.name(), before, after);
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
    record(
        user == null ? null : user.name(),
        organization,
        selector.auid(),
        selector.toString(),
        before == null ? null : before.content(),
        after == null ? null : after.content());
  }
}
