package dev.muster.server.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.muster.core.McService;
import dev.muster.core.McpttId;
import dev.muster.core.Secrets;
import dev.muster.core.catalogue.Parameter;
import dev.muster.core.catalogue.Values;
import dev.muster.core.catalogue.ValuesJson;
import dev.muster.core.profile.Inheritance;
import dev.muster.core.profile.ProfileXml;
import dev.muster.core.profile.UserProfile;
import dev.muster.server.base.Json;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Values that profiles share.
 *
 * @param organization null for one of the provider's, which every organisation can use
 * @param named the values that it names, in JSON form by catalogue key
 * @param values those, and a new user's for the other keys
 */
public record Template(
    String name,
    @Nullable String organization,
    String description,
    Map<String, Object> named,
    Values values) {
  /** Throws {@link InvalidValueException}, naming the key. A null value is not named. */
  public static Template of(
      String name, @Nullable String organization, String description, Map<?, ?> json) {
    Map<Object, Object> given = new HashMap<>();
    json.forEach(
        (key, value) -> {
          Parameter<?> parameter = Inheritance.withKey(key);
          if (value != null) {
            given.put(parameter.key(), value);
          }
        });
    Values values = ValuesJson.replace(Inheritance.INITIAL, Inheritance.INITIAL, given);
    Map<String, Object> named = new LinkedHashMap<>();
    values
        .toJson()
        .forEach(
            (key, value) -> {
              if (value != null && given.containsKey(key)) {
                named.put(key, value);
              }
            });
    return new Template(name, organization, description, named, values);
  }

  /** From what {@link #toJson} gave. */
  public static Template of(Map<?, ?> json) {
    return of(
        String.valueOf(json.get("name")),
        (String) json.get("organization"),
        String.valueOf(json.get("description")),
        (Map<?, ?>) requireNonNull(json.get("values")));
  }

  /**
   * With its values as a document reads them back, or every profile would seem to override them.
   */
  public Template asStored() {
    Values blank =
        UserProfile.initial(McService.MCPTT, McpttId.of("sip:nobody@invalid"), 1, "", "").values();
    Values stored =
        ProfileXml.parse(
                ProfileXml.generate(new UserProfile(ValuesJson.replace(blank, blank, named))))
            .values();
    Map<String, @Nullable Object> json = stored.toJson();
    json.keySet().retainAll(named.keySet());
    return of(name, organization, description, json);
  }

  public boolean isUsableIn(String wanted) {
    return organization == null || organization.equals(wanted);
  }

  public Map<String, @Nullable Object> toJson() {
    return Json.object(
        "name", name, "organization", organization, "description", description, "values", named);
  }

  public String etag() {
    return Secrets.digest(new String(Json.write(toJson()), UTF_8)).substring(0, 24);
  }
}
