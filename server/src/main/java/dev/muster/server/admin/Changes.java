package dev.muster.server.admin;

import static java.util.Objects.requireNonNull;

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
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Tells a change as the values that it changed. */
final class Changes {
  private Changes() {}

  static Map<String, @Nullable Object> toJson(Change change) {
    return Json.object(
        "id", change.id(),
        "time", change.time().toString(),
        "actor", change.actor(),
        "user", change.user(),
        "subject", subject(change),
        "path", change.path(),
        "action",
            change.kind().equals(Change.POWER)
                ? "used"
                : change.before() == null
                    ? "created"
                    : change.after() == null ? "deleted" : "changed",
        "differences", differences(change));
  }

  private static String subject(Change change) {
    DocumentKind kind = DocumentKind.withAuid(change.kind()).orElse(null);
    if (kind == null) {
      return switch (change.kind()) {
        case Change.POWER ->
            String.valueOf(Json.readObject(requireNonNull(change.after())).get("power"));
        case Change.DEVICE -> "device " + change.path().split("/", 4)[3];
        default -> "account";
      };
    }
    DocumentSelector selector = XcapUri.parse(change.path()).orElseThrow().document();
    return switch (kind) {
      case USER_PROFILE -> "profile " + selector.profileIndex().orElseThrow();
      case GROUP -> "group " + selector.home();
      default -> kind.title() + " " + change.path().substring(kind.auid().length() + 1);
    };
  }

  /** Empty for a creation or deletion, and without a catalogue. Of a power, its details. */
  private static List<Map<String, @Nullable Object>> differences(Change change) {
    boolean isUse = change.kind().equals(Change.POWER);
    if (DocumentKind.withAuid(change.kind()).isEmpty()
        && (isUse || change.before() != null)
        && change.after() != null) {
      Map<?, ?> before =
          change.before() == null
              ? Map.of("power", subject(change))
              : Json.readObject(change.before());
      return Json.readObject(change.after()).entrySet().stream()
          .filter(field -> !field.getValue().equals(before.get(field.getKey())))
          .map(field -> difference(field.getKey(), before.get(field.getKey()), field.getValue()))
          .toList();
    }
    return ofDocument(change).stream()
        .map(one -> difference(one.key(), one.before(), one.after()))
        .toList();
  }

  private static List<Difference> ofDocument(Change change) {
    boolean group = change.kind().equals(DocumentKind.GROUP.auid());
    if (!(group || change.kind().equals(DocumentKind.USER_PROFILE.auid()))
        || change.before() == null
        || change.after() == null) {
      return List.of();
    }
    Function<byte[], Values> values =
        content -> group ? GroupXml.parse(content).values() : ProfileXml.parse(content).values();
    return values.apply(change.before()).differences(values.apply(change.after()));
  }

  private static Map<String, @Nullable Object> difference(
      Object key, @Nullable Object before, @Nullable Object after) {
    return Json.object("key", key, "before", before, "after", after);
  }
}
