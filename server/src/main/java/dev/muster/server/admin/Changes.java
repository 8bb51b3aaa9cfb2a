package dev.muster.server.admin;

import static java.util.Objects.requireNonNull;

import dev.muster.core.McService;
import dev.muster.core.catalogue.Difference;
import dev.muster.core.catalogue.Values;
import dev.muster.core.document.DocumentKind;
import dev.muster.core.group.GroupXml;
import dev.muster.core.profile.ProfileXml;
import dev.muster.protocol.xcap.DocumentSelector;
import dev.muster.protocol.xcap.XcapUri;
import dev.muster.server.base.Json;
import dev.muster.server.store.Change;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Tells a change as the values that it changed. */
final class Changes {
  private Changes() {}

  static Map<String, @Nullable Object> toJson(Change change) {
    return Json.object(
        "id",
        change.id(),
        "time",
        change.time().toString(),
        "actor",
        change.actor(),
        "user",
        change.user(),
        "subject",
        subject(change),
        "path",
        change.path(),
        "action",
        action(change),
        "differences",
        differences(change));
  }

  private static String action(Change change) {
    return switch (change.kind()) {
      case Change.POWER -> "used";
      case Change.MIGRATION -> field(change, "action");
      default ->
          change.before() == null ? "created" : change.after() == null ? "deleted" : "changed";
    };
  }

  private static String field(Change event, String key) {
    return String.valueOf(Json.readObject(requireNonNull(event.after())).get(key));
  }

  private static String subject(Change change) {
    DocumentKind kind = DocumentKind.withAuid(change.kind()).orElse(null);
    if (kind == null) {
      return switch (change.kind()) {
        case Change.POWER -> field(change, "power");
        case Change.MIGRATION -> field(change, "subject");
        case Change.PARTNER -> change.path().replace("partners/", "partner ");
        case Change.DEVICE -> "device " + change.path().split("/", 4)[3];
        default -> "account";
      };
    }
    DocumentSelector selector = XcapUri.parse(change.path()).orElseThrow().document();
    if (kind.isProfile()) {
      String service = kind.service() == McService.MCPTT ? "" : kind.service().title() + " ";
      return service
          + "profile "
          + (selector.isMigrated()
              ? "at " + selector.name().split("/", 3)[1]
              : selector.profileIndex().orElseThrow());
    }
    return kind == DocumentKind.GROUP
        ? "group " + selector.home()
        : kind.title() + " " + change.path().substring(kind.auid().length() + 1);
  }

  /** Empty for a creation or deletion, and without a catalogue. Of an event, its details. */
  private static List<Map<String, @Nullable Object>> differences(Change change) {
    boolean isEvent = change.kind().equals(Change.POWER) || change.kind().equals(Change.MIGRATION);
    if (change.after() == null || (change.before() == null && !isEvent)) {
      return List.of();
    }
    if (DocumentKind.withAuid(change.kind()).isPresent()) {
      return ofDocument(change).stream()
          .map(one -> difference(one.key(), one.before(), one.after()))
          .toList();
    }
    Map<?, ?> before = change.before() == null ? Map.of() : Json.readObject(change.before());
    Map<?, ?> after = Json.readObject(change.after());
    return Stream.<Object>concat(after.keySet().stream(), before.keySet().stream())
        .distinct()
        .filter(
            key ->
                !Objects.equals(after.get(key), before.get(key))
                    && !(isEvent && key.toString().matches("power|action|subject")))
        .map(key -> difference(key, before.get(key), after.get(key)))
        .toList();
  }

  private static List<Difference> ofDocument(Change change) {
    DocumentKind kind = DocumentKind.withAuid(change.kind()).orElseThrow();
    if (kind != DocumentKind.GROUP && !kind.isProfile()) {
      return List.of();
    }
    Function<byte[], Values> values =
        content ->
            kind.isProfile()
                ? ProfileXml.parse(content).values()
                : GroupXml.parse(content).values();
    return values
        .apply(requireNonNull(change.before()))
        .differences(values.apply(requireNonNull(change.after())));
  }

  private static Map<String, @Nullable Object> difference(
      Object key, @Nullable Object before, @Nullable Object after) {
    return Json.object("key", key, "before", before, "after", after);
  }
}
