package dev.muster.server.migration;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.muster.core.McpttId;
import dev.muster.core.Secrets;
import dev.muster.core.catalogue.Parameter;
import dev.muster.core.catalogue.Scalar;
import dev.muster.core.catalogue.ValuesJson;
import dev.muster.core.migration.VisitorPolicy;
import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.core.profile.ProfileFormat;
import dev.muster.server.base.Addresses;
import dev.muster.server.base.Json;
import dev.muster.server.base.Refusal;
import dev.muster.server.http.Fields;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * On what terms another system's users are admitted.
 *
 * @param otherIds IDs outside that system's domain that it may vouch for; {@code *} is any text
 * @param gracePeriod how long visits last while that system is unreachable; zero is no limit
 * @param digest changes whenever the terms do
 */
record VisitorTerms(
    VisitorPolicy policy,
    Set<McpttId> refuse,
    List<String> otherIds,
    Duration gracePeriod,
    String digest) {
  private static final List<String> KEYS =
      List.of(
          "maxPriority",
          "addGroups",
          "deny",
          "area",
          "refuse",
          "grant",
          "set",
          "max",
          "otherIds",
          "gracePeriod");
  private static final Duration USUAL_GRACE = Duration.ofHours(24);

  static VisitorTerms of(Map<?, ?> json, Addresses own) {
    Fields fields = Fields.of(json, KEYS);
    Map<Parameter<?>, Object> set = new HashMap<>();
    fields
        .object("set")
        .forEach(
            (key, value) ->
                set.put(parameter("set", key), value(parameter("set", key), "set." + key, value)));
    Map<Parameter<?>, Integer> max = new HashMap<>();
    fields
        .object("max")
        .forEach(
            (key, value) ->
                max.put(parameter("max", key), number(parameter("max", key), "max." + key, value)));
    Optional.ofNullable(json.get("maxPriority"))
        .ifPresent(
            value ->
                max.merge(
                    ProfileCatalogue.PRIORITY,
                    number(ProfileCatalogue.PRIORITY, "maxPriority", value),
                    Math::min));
    List<String> otherIds = fields.texts("otherIds");
    if (!otherIds.stream().allMatch(pattern -> pattern.matches("(sips?|tel):[^*]*\\*?[^*]*"))) {
      throw Refusal.badRequest(
          "otherIds must be like tel:+1555* or sip:*@fire.example, with at most one *");
    }
    return new VisitorTerms(
        new VisitorPolicy(
            parameters(fields, "grant"),
            set,
            max,
            parameters(fields, "deny"),
            fields.ids("addGroups", own::groupId),
            json.get("area") == null ? List.of() : GeoJson.borders(json.get("area"))),
        Set.copyOf(
            fields.ids(
                "refuse",
                text ->
                    McpttId.of(Scalar.ID.fromJson("refuse", text.isBlank() ? List.of() : text)))),
        otherIds,
        Scalar.duration(USUAL_GRACE)
            .fromJson("gracePeriod", requireNonNullElse(json.get("gracePeriod"), USUAL_GRACE)),
        Secrets.digest(new String(Json.write(json), UTF_8)));
  }

  static Set<Parameter<?>> parameters(Fields fields, String list) {
    return fields.texts(list).stream().map(key -> parameter(list, key)).collect(Collectors.toSet());
  }

  private static Parameter<?> parameter(String place, Object key) {
    return ValuesJson.find(ProfileFormat.everyParameter(), place + ".", key);
  }

  private static Object value(Parameter<?> parameter, String place, @Nullable Object json) {
    return json == null ? parameter.type().absent() : parameter.type().fromJson(place, json);
  }

  private static int number(Parameter<?> parameter, String place, @Nullable Object json) {
    if (json == null || !(parameter.type().absent() instanceof Integer)) {
      throw Refusal.badRequest(place + " must be a limit on a number");
    }
    return (Integer) value(parameter, place, json);
  }

  /** A group may list any ID, so a system cannot be left to claim whichever it likes. */
  boolean letsVouch(String domain, McpttId id) {
    String text = id.toString();
    return text.endsWith("@" + domain)
        || otherIds.stream()
            .map(pattern -> pattern.split("\\*", 2))
            .anyMatch(
                parts ->
                    parts.length == 1
                        ? text.equals(parts[0])
                        : text.startsWith(parts[0]) && text.endsWith(parts[1]));
  }
}
