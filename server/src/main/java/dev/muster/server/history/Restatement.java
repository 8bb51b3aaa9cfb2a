package dev.muster.server.history;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.toSet;

import dev.muster.core.catalogue.Owner;
import dev.muster.core.catalogue.Values;
import dev.muster.core.document.DocumentKind;
import dev.muster.core.profile.ProfileXml;
import dev.muster.core.profile.UserProfile;
import dev.muster.protocol.xcap.DocumentSelector;
import dev.muster.server.base.Json;
import dev.muster.server.base.Refusal;
import dev.muster.server.store.Change;
import dev.muster.server.store.ChangeTable;
import dev.muster.server.store.StoredDocument;
import dev.muster.server.store.Template;
import dev.muster.server.store.TemplateLink;
import dev.muster.server.store.Transaction;
import dev.muster.server.templates.Draft;
import dev.muster.server.templates.Drafts;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Restates changes to MCPTT profiles as if their templates had always been what they are today.
 * Otherwise a rollback would turn what a template once gave into an override.
 */
final class Restatement {
  private static final String PROFILE = DocumentKind.USER_PROFILE.auid();

  private final Transaction tx;
  private final Drafts drafts;
  private final Clashes clashes;
  private final Map<String, List<Change>> templateHistories = new HashMap<>();

  Restatement(Transaction tx, Drafts drafts, Clashes clashes) {
    this.tx = tx;
    this.drafts = drafts;
    this.clashes = clashes;
  }

  /** The template that a profile goes back to, and the keys that the change pinned and released. */
  record Link(
      DocumentSelector selector,
      @Nullable Template template,
      Set<String> pinned,
      Set<String> released) {}

  /** One user's changes, with those to their profiles' templates apart. */
  record Restated(List<Change> changes, List<Link> links) {}

  /** A profile before or after a change. */
  private record Side(byte @Nullable [] content, Set<String> kept) {
    Set<String> keptUnlike(Side other) {
      return kept.stream().filter(key -> !other.kept.contains(key)).collect(toSet());
    }
  }

  Restated of(List<Change> changes) {
    Restated result = new Restated(new ArrayList<>(), new ArrayList<>());
    Map<String, Change> links = new LinkedHashMap<>();
    changes.stream()
        .filter(change -> change.kind().equals(Change.LINK))
        .forEach(change -> links.put(change.path(), change));
    for (Change change : changes) {
      if (change.kind().equals(PROFILE)) {
        restate(change, links.remove(change.path()), result);
      } else if (!change.kind().equals(Change.LINK)) {
        result.changes.add(change);
      }
    }
    for (Change link : links.values()) {
      stored(link)
          .ifPresent(
              now -> {
                byte[] then = next(link, PROFILE).map(Change::before).orElse(now.content());
                restate(toProfile(link, then, then), link, result);
              });
    }
    return result;
  }

  private void restate(Change change, @Nullable Change linking, Restated result) {
    StoredDocument stored = stored(change).orElse(null);
    TemplateLink now = stored == null ? null : stored.link();
    TemplateLink before =
        linking == null
            ? linkDuring(change, now)
            : TemplateLink.read(requireNonNull(linking.before()));
    TemplateLink after =
        linking == null ? before : TemplateLink.read(requireNonNull(linking.after()));
    boolean assigned = !name(before).equals(name(after));
    if (stored != null
        && (assigned || change.before() == null)
        && !name(now).equals(name(after))
        && !name(now).equals(name(before))) {
      clashes.add(requireNonNullElse(linking, change), "");
    }
    Template target = today(assigned || stored == null ? before : now);
    Side from = under(target, change, change.before(), before);
    Side to = under(today(now), change, change.after(), after);
    if (!Arrays.equals(from.content, to.content)) {
      result.changes.add(toProfile(change, from.content, to.content));
    }
    result.links.add(
        new Link(Changes.selector(change), target, to.keptUnlike(from), from.keptUnlike(to)));
  }

  /** For a change that left the link alone. */
  private @Nullable TemplateLink linkDuring(Change change, @Nullable TemplateLink now) {
    if (change.before() == null || change.after() == null) {
      return null;
    }
    Optional<byte[]> then = next(change, Change.LINK).map(Change::before);
    return then.isPresent() ? TemplateLink.read(then.get()) : now;
  }

  /** What has become of a profile that had that link at the time of the change. */
  private Side under(
      @Nullable Template template,
      Change change,
      byte @Nullable [] content,
      @Nullable TemplateLink link) {
    Set<String> kept = link == null ? Set.of() : link.kept();
    Template then = link == null ? null : templateAt(change, link);
    if (content == null || Objects.equals(then, template)) {
      return new Side(content, kept);
    }
    Values values = ProfileXml.parse(content).values();
    Draft draft =
        new Draft(Changes.selector(change), values, then, kept).assign(template, Owner.PROVIDER);
    return new Side(
        draft.values().equals(values)
            ? content
            : ProfileXml.update(content, new UserProfile(draft.values())),
        draft.kept());
  }

  private @Nullable Template templateAt(Change change, TemplateLink link) {
    List<Change> history =
        templateHistories.computeIfAbsent(
            link.template(),
            name -> tx.tables().changes().all(ChangeTable.Filter.ALL.path("templates/" + name)));
    return firstAfter(change, history)
        .map(Change::before)
        .map(content -> Template.of(Json.readObject(content)))
        .orElseGet(() -> today(link));
  }

  private @Nullable Template today(@Nullable TemplateLink link) {
    return link == null
        ? null
        : drafts
            .find(link.template())
            .orElseThrow(
                () ->
                    Refusal.conflict(
                        "the template " + link.template() + " is deleted; roll that back first"));
  }

  /** The next change of that kind to the same profile. */
  private Optional<Change> next(Change change, String kind) {
    return firstAfter(
        change,
        tx.tables()
            .changes()
            .all(
                ChangeTable.Filter.ALL
                    .user(change.user())
                    .path(change.path())
                    .kinds(List.of(kind))));
  }

  private static Optional<Change> firstAfter(Change change, List<Change> history) {
    return history.stream().filter(later -> later.id() > change.id()).findFirst();
  }

  private Optional<StoredDocument> stored(Change change) {
    DocumentSelector selector = Changes.selector(change);
    return tx.get(selector.home()).find(selector);
  }

  private static String name(@Nullable TemplateLink link) {
    return link == null ? "" : link.template();
  }

  private static Change toProfile(Change like, byte @Nullable [] before, byte @Nullable [] after) {
    return new Change(
        like.id(),
        like.changeSet(),
        like.time(),
        like.actor(),
        like.user(),
        like.organization(),
        PROFILE,
        like.path(),
        before,
        after);
  }
}
