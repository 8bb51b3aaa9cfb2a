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
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One write. It reads its own changes, keeps their history, and skips what changes nothing. A
 * rehearsal does the same in memory, and stores nothing.
 */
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
  private final List<Change> changes = new ArrayList<>();
  private final Unwritten unwritten = new Unwritten();
  private final String changeSet = Secrets.randomTag();
  private final Map<String, String> disabledDevices = new HashMap<>();
  private final Map<String, Set<String>> announced = new HashMap<>();
  private final boolean rehearsal;
  private boolean devicesChanged;
  private @Nullable DisabledDevices devices;

  Transaction(
      Tables tables,
      String actor,
      Instant now,
      Map<String, HomeDirectory> cached,
      boolean rehearsal) {
    this.rehearsal = rehearsal;
    this.tables = tables;
    this.actor = actor;
    this.now = now;
    this.cached = cached;
  }

  /** What it has changed so far. */
  public Commit commit() {
    if (devicesChanged) {
      devices = tables().devices().disabled();
      ended.addAll(devices.sessions().keySet());
      devicesChanged = false;
    }
    return new Commit(List.copyOf(changed.values()), revoked, ended, devices);
  }

  /** Runs the task once this is committed, before the next write begins. */
  public void afterCommit(Runnable task) {
    afterwards.add(task);
  }

  /** Has the other nodes' {@link Store.Follower} of the topic hear of the subject. */
  public void announce(String topic, String subject) {
    announced.computeIfAbsent(topic, unused -> new HashSet<>()).add(subject);
  }

  /** All that other nodes must learn, by topic. Call it after {@link #commit}. */
  Map<String, Set<String>> announcements() {
    Map<String, Set<String>> all = new HashMap<>(announced);
    all.put(Feed.HOME, changed.keySet());
    all.put(Feed.REVOKED, revoked);
    all.put(Feed.ENDED, ended);
    all.put(Feed.DEVICES, devices == null ? Set.of() : Set.of(""));
    all.values().removeIf(Set::isEmpty);
    return all;
  }

  List<Runnable> afterwards() {
    return afterwards;
  }

  /** They have what this has done so far, unless it is a rehearsal. */
  public Tables tables() {
    flush();
    return tables;
  }

  void flush() {
    if (!rehearsal) {
      unwritten.writeTo(tables);
    }
  }

  /** Writes to the tables, unless this is a rehearsal. */
  public void write(Consumer<Tables> statement) {
    if (!rehearsal) {
      statement.accept(tables());
    }
  }

  /** Its history so far, without IDs. */
  public List<Change> changes() {
    return Collections.unmodifiableList(changes);
  }

  /**
   * Lists the changes so far under a title, for the administrators of an organisation or of none.
   *
   * @return the ID of the change set; null if nothing is stored
   */
  public @Nullable String entitle(String title, @Nullable String organization) {
    if (rehearsal || changes.isEmpty()) {
      return null;
    }
    tables()
        .changeSets()
        .add(
            new ChangeSetTable.ChangeSet(
                0, changeSet, now, actor, organization, title, changes.size()));
    return changeSet;
  }

  /** The directories that it has changed, as they were before. */
  public List<HomeDirectory> originals() {
    return changed.keySet().stream().map(xui -> requireNonNull(read.get(xui))).toList();
  }

  /** The devices that it has disabled, each with the name of the user whose it is said to be. */
  public Map<String, String> disabledDevices() {
    return Collections.unmodifiableMap(disabledDevices);
  }

  public boolean isRehearsal() {
    return rehearsal;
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

  /** Reads what is not cached in a few queries, rather than two for each. */
  @Override
  public List<HomeDirectory> getAll(Collection<String> xuis) {
    tables
        .homes(
            xuis.stream()
                .filter(
                    xui ->
                        !changed.containsKey(xui)
                            && !read.containsKey(xui)
                            && !cached.containsKey(xui))
                .toList())
        .forEach(home -> read.put(home.xui(), home));
    return xuis.stream().map(this::get).toList();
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
    unwritten.users.add(user);
    if (user.status() != ServiceStatus.ENABLED
        && old != null
        && old.status() == ServiceStatus.ENABLED) {
      ended.addAll(tables.sessions().idsOf(user.name()));
    }
    if (old != null && !old.organization().equals(user.organization())) {
      devicesChanged = true;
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
    write(all -> all.users().delete(user));
    user.ids().forEach(id -> changed.put(id.toString(), get(id).withUser(null)));
    recordAccount(user, Json.write(user.toJson()), null);
  }

  public StoredDocument putDocument(DocumentSelector selector, byte[] content) {
    return putDocument(selector, content, null);
  }

  /** For a writer who has the typed view of the content already. */
  public StoredDocument putDocument(
      DocumentSelector selector, byte[] content, @Nullable Object view) {
    StoredDocument old = get(selector.home()).find(selector).orElse(null);
    if (old != null && Arrays.equals(old.content(), content)) {
      return old;
    }
    StoredDocument document =
        new StoredDocument(
            selector, Secrets.randomTag(), content, old == null ? null : old.link(), view);
    recordDocument(selector, old, document);
    return document;
  }

  /** Sets the template of a stored profile. Its content and ETag stay. */
  public void putLink(DocumentSelector selector, @Nullable TemplateLink link) {
    HomeDirectory home = get(selector.home());
    StoredDocument old = home.find(selector).orElseThrow();
    if (!Objects.equals(old.link(), link)) {
      replace(selector, old.with(link));
      User user = requireNonNull(home.user());
      record(
          user.name(),
          user.organization(),
          Change.LINK,
          selector.toString(),
          TemplateLink.write(old.link()),
          TemplateLink.write(link));
    }
  }

  /** Null stands for no template of that name. */
  public void putTemplate(@Nullable Template before, @Nullable Template after) {
    if (!Objects.equals(before, after)) {
      Template template = requireNonNull(after == null ? before : after);
      write(
          after == null
              ? all -> all.templates().delete(template.name())
              : all -> all.templates().put(template));
      record(
          null,
          template.organization(),
          Change.TEMPLATE,
          "templates/" + template.name(),
          before == null ? null : Json.write(before.toJson()),
          after == null ? null : Json.write(after.toJson()));
    }
  }

  public void deleteDocument(DocumentSelector selector) {
    StoredDocument old = get(selector.home()).find(selector).orElseThrow();
    putLink(selector, null);
    recordDocument(selector, old, null);
  }

  public void revokeSession(String id) {
    write(all -> all.sessions().revoke(id, now));
    revoked.add(id);
    ended.add(id);
  }

  /** Sets the status of a device for the user's organisation. */
  public void putDevice(User user, String clientId, ServiceStatus status) {
    Device device = new Device(user.organization(), clientId);
    ServiceStatus before = tables().devices().disabled().of(device);
    if (before != status) {
      write(all -> all.devices().put(device, user, status));
      if (status != ServiceStatus.ENABLED) {
        disabledDevices.put(device.clientId(), user.name());
      }
      devicesChanged = true;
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

  /** Puts the use of a power into the history of whom it concerns. */
  public void record(PowerUse use, Instant time) {
    User target = use.target() == null ? null : get(use.target()).user();
    String path = use.group() == null ? "" : DocumentSelector.group(use.group()).toString();
    Map<String, @Nullable Object> content = Json.object("power", use.power());
    content.putAll(use.details());
    add(
        new Change(
            0,
            null,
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
    add(new Change(0, changeSet, now, actor, userName, organization, kind, path, before, after));
  }

  private void add(Change change) {
    changes.add(change);
    unwritten.changes.add(change);
  }

  private void replace(DocumentSelector selector, @Nullable StoredDocument document) {
    changed.put(selector.home(), get(selector.home()).withDocument(selector, document));
    unwritten.documents.put(selector, document);
  }

  public void revokeSessionsOf(User user) {
    tables.sessions().idsOf(user.name()).forEach(this::revokeSession);
  }

  private void recordAccount(User user, byte @Nullable [] before, byte @Nullable [] after) {
    record(user.name(), user.organization(), Change.ACCOUNT, "users/" + user.name(), before, after);
  }

  private void recordDocument(
      DocumentSelector selector, @Nullable StoredDocument before, @Nullable StoredDocument after) {
    replace(selector, after);
    User user = get(selector.home()).user();
    String organization = user == null ? selector.organization().orElse(null) : user.organization();
    if (selector.groupId().isPresent()) {
      Group group = requireNonNull(after == null ? before : after).group();
      organization = group.get(GroupCatalogue.ORGANIZATION);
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
