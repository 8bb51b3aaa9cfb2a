package dev.muster.server.history;

import static java.util.Objects.requireNonNull;

import dev.muster.core.McpttId;
import dev.muster.core.catalogue.Reading;
import dev.muster.core.catalogue.Values;
import dev.muster.core.catalogue.ValuesJson;
import dev.muster.core.configuration.ServiceCatalogue;
import dev.muster.core.document.DocumentKind;
import dev.muster.core.group.Group;
import dev.muster.core.group.GroupCatalogue;
import dev.muster.core.group.GroupXml;
import dev.muster.core.profile.ProfileXml;
import dev.muster.core.profile.UserProfile;
import dev.muster.core.xml.XmlParser;
import dev.muster.server.store.Change;
import dev.muster.server.store.StoredDocument;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Works out what a document would be without one change. */
record DocumentUndo(Clashes clashes) {
  /** Null stands for no document. */
  byte @Nullable [] without(Change change, byte @Nullable [] now) {
    byte[] before = change.before();
    byte[] after = change.after();
    if (Arrays.equals(now, after) || Arrays.equals(now, before)) {
      return before;
    }
    DocumentKind kind = DocumentKind.withAuid(change.kind()).orElseThrow();
    if (before == null || after == null || now == null || !isByKeyAlone(kind, before, after)) {
      clashes.add(change, "");
      return before;
    }
    Values current = Changes.values(kind, now);
    return update(
        kind,
        now,
        ValuesJson.replace(
            current,
            current,
            Merge.undo(
                Changes.values(kind, before).toJson(),
                Changes.values(kind, after).toJson(),
                current.toJson(),
                key -> clashes.add(change, key))));
  }

  /** The group without what the change did to one member. */
  byte[] withoutMove(Change change, McpttId member, StoredDocument now) {
    Values current = now.group().values();
    return GroupXml.update(
        now.content(),
        ValuesJson.replace(
            current,
            current,
            Merge.undo(
                entryOf(member, change.before()),
                entryOf(member, change.after()),
                current.toJson(),
                key -> clashes.add(change, key))));
  }

  private static Map<?, ?> entryOf(McpttId member, byte @Nullable [] group) {
    List<Values> own =
        group == null ? List.of() : GroupXml.parse(group).member(member).stream().toList();
    return Map.of(
        GroupCatalogue.MEMBERS.key(), requireNonNull(GroupCatalogue.MEMBERS.type().toJson(own)));
  }

  /** Whether the catalogue covers all that the change did. */
  private static boolean isByKeyAlone(DocumentKind kind, byte[] before, byte[] after) {
    if (kind.isProfile()) {
      Function<byte[], List<String>> extras =
          content ->
              ProfileXml.read(XmlParser.parse(content).root()).extras().stream()
                  .map(Reading.Extra::canonical)
                  .toList();
      return extras.apply(before).equals(extras.apply(after));
    }
    if (kind == DocumentKind.GROUP) {
      Group old = GroupXml.parse(before);
      return GroupXml.parse(GroupXml.update(after, old.values())).equals(old);
    }
    return kind == DocumentKind.SERVICE
        && Arrays.equals(ServiceCatalogue.update(before, ServiceCatalogue.read(after)), after);
  }

  private static byte[] update(DocumentKind kind, byte[] content, Values wanted) {
    return kind.isProfile()
        ? ProfileXml.update(content, new UserProfile(wanted))
        : kind == DocumentKind.GROUP
            ? GroupXml.update(content, wanted)
            : ServiceCatalogue.update(content, wanted);
  }
}
