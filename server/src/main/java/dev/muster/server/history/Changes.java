package dev.muster.server.history;

import static java.util.Objects.requireNonNull;

import dev.muster.core.McService;
import dev.muster.core.McpttId;
import dev.muster.core.catalogue.Difference;
import dev.muster.core.catalogue.Values;
import dev.muster.core.configuration.ServiceCatalogue;
import dev.muster.core.document.DocumentKind;
import dev.muster.core.group.GroupXml;
import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.core.profile.ProfileXml;
import dev.muster.core.profile.UserProfile;
import dev.muster.core.xml.InvalidDocumentException;
import dev.muster.protocol.xcap.DocumentSelector;
import dev.muster.protocol.xcap.XcapUri;
import dev.muster.server.base.Json;
import dev.muster.server.store.Change;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Tells a change as the values that it changed. */
public final class Changes {
  private Changes() {}

  static Map<String, @Nullable Object> toJson(Change change) {
    Map<String, @Nullable Object> json = Json.object("id", change.id());
    json.putAll(describe(change));
    json.putAll(
        Json.object("changeSet", change.changeSet(), "reversible", Rollback.isReversible(change)));
    return json;
  }

  /** A change that has no ID yet. Of a creation, it shows what is not as it would be anyway. */
  public static Map<String, @Nullable Object> preview(Change change) {
    Map<String, @Nullable Object> json = describe(change);
    byte[] content = change.after();
    if (change.before() == null && content != null) {
      if (change.kind().equals(Change.ACCOUNT)) {
        Map<?, ?> account = Json.readObject(content);
        json.put(
            "differences",
            Stream.of("mcpttId", "displayName", "organization", "role", "status")
                .map(key -> difference(key, null, account.get(key)))
                .toList());
      } else if (change.kind().equals(DocumentKind.USER_PROFILE.auid())) {
        UserProfile profile = ProfileXml.parse(content);
        UserProfile initial =
            UserProfile.initial(
                    McService.MCPTT,
                    McpttId.of(profile.get(ProfileCatalogue.MCPTT_ID)),
                    profile.index(),
                    profile.get(ProfileCatalogue.DISPLAY_NAME),
                    profile.get(ProfileCatalogue.ORGANIZATION))
                .with(ProfileCatalogue.PRE_SELECTED, profile.isPreSelected());
        json.put("differences", toJson(initial.values().differences(profile.values())));
      }
    }
    return json;
  }

  private static Map<String, @Nullable Object> describe(Change change) {
    return Json.object(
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

  private static List<Map<String, @Nullable Object>> toJson(List<Difference> differences) {
    return differences.stream()
        .map(one -> difference(one.key(), one.before(), one.after()))
        .toList();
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

  static String subject(Change change) {
    DocumentKind kind = DocumentKind.withAuid(change.kind()).orElse(null);
    if (kind == null) {
      return switch (change.kind()) {
        case Change.POWER -> field(change, "power");
        case Change.MIGRATION -> field(change, "subject");
        case Change.PARTNER -> change.path().replace("partners/", "partner ");
        case Change.TEMPLATE -> change.path().replace("templates/", "template ");
        case Change.LINK ->
            "the template of profile " + selector(change).profileIndex().orElseThrow();
        case Change.DEVICE -> "device " + change.path().split("/", 4)[3];
        default -> "account";
      };
    }
    DocumentSelector selector = selector(change);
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
      return toJson(ofDocument(change));
    }
    Map<?, ?> before = change.before() == null ? Map.of() : flat(change, change.before());
    Map<?, ?> after = flat(change, change.after());
    return Stream.<Object>concat(after.keySet().stream(), before.keySet().stream())
        .distinct()
        .filter(
            key ->
                !Objects.equals(after.get(key), before.get(key))
                    && !(isEvent && key.toString().matches("power|action|subject")))
        .map(key -> difference(key, before.get(key), after.get(key)))
        .toList();
  }

  /** A template's values stand beside its own fields. */
  private static Map<?, ?> flat(Change change, byte[] content) {
    Map<Object, @Nullable Object> json = new LinkedHashMap<>(Json.readObject(content));
    if (change.kind().equals(Change.TEMPLATE)
        && json.remove("values") instanceof Map<?, ?> values) {
      json.putAll(values);
    }
    return json;
  }

  private static List<Difference> ofDocument(Change change) {
    DocumentKind kind = DocumentKind.withAuid(change.kind()).orElseThrow();
    try {
      return values(kind, requireNonNull(change.before()))
          .differences(values(kind, requireNonNull(change.after())));
    } catch (InvalidDocumentException e) {
      // A service configuration may repeat its sections, which no key can stand for.
      return List.of();
    }
  }

  /** None for a kind without a catalogue. */
  static Values values(DocumentKind kind, byte[] content) {
    return switch (kind) {
      case USER_PROFILE, MCVIDEO_PROFILE, MCDATA_PROFILE -> ProfileXml.parse(content).values();
      case GROUP -> GroupXml.parse(content).values();
      case SERVICE -> ServiceCatalogue.read(content);
      case UE, UE_INITIAL -> Values.NONE;
    };
  }

  /** Of a change to a document or to its template. */
  static DocumentSelector selector(Change change) {
    return XcapUri.parse(change.path()).orElseThrow().document();
  }

  private static Map<String, @Nullable Object> difference(
      Object key, @Nullable Object before, @Nullable Object after) {
    return Json.object("key", key, "before", before, "after", after);
  }
}
