package dev.muster.server.http;

import static java.util.Objects.requireNonNullElse;

import dev.muster.core.Keys;
import dev.muster.core.McService;
import dev.muster.core.McpttId;
import dev.muster.core.Words;
import dev.muster.core.xml.XmlWriter;
import dev.muster.server.base.Refusal;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/** The members of a JSON object whose keys are fixed. */
public record Fields(Map<?, ?> json) {
  private static final int MAX_LENGTH = 255;
  private static final int MAX_IDS = 1024;

  public static Fields of(Map<?, ?> json, List<String> known) {
    for (Object key : json.keySet()) {
      if (!known.contains(String.valueOf(key))) {
        throw Refusal.badRequest(
            "unknown key " + Words.quote(key) + Words.suggestion(String.valueOf(key), known));
      }
    }
    return new Fields(json);
  }

  /** A secret, which no error repeats. */
  public Optional<String> secret(String key) {
    Object value = json.get(key);
    if (value != null
        && !(value instanceof String text && !text.isEmpty() && text.length() <= 1024)) {
      throw Refusal.badRequest(key + " must be a text of 1 to 1024 characters");
    }
    return Optional.ofNullable((String) value);
  }

  /** One line of text. */
  public Optional<String> text(String key) {
    Object value = json.get(key);
    if (value == null) {
      return Optional.empty();
    }
    if (!(value instanceof String text)
        || text.isBlank()
        || text.length() > MAX_LENGTH
        || !text.codePoints().allMatch(c -> XmlWriter.isLegal(c) && !Character.isISOControl(c))) {
      throw Refusal.badRequest(
          "%s must be one line of 1 to %d characters, not %s"
              .formatted(key, MAX_LENGTH, Words.quote(value)));
    }
    return Optional.of(text.strip());
  }

  /** The same, or the empty text. */
  public Optional<String> textOrEmpty(String key) {
    return "".equals(json.get(key)) ? Optional.of("") : text(key);
  }

  public String required(String key) {
    return text(key).orElseThrow(() -> Refusal.badRequest(key + " is missing"));
  }

  /** A list of texts. Empty if the key is absent. */
  public List<String> texts(String key) {
    if (!(requireNonNullElse(json.get(key), List.of()) instanceof List<?> items)
        || items.size() > MAX_IDS
        || !items.stream().allMatch(String.class::isInstance)) {
      throw Refusal.badRequest(key + " must be a list of at most " + MAX_IDS + " texts");
    }
    return items.stream().map(String.class::cast).toList();
  }

  /** An object's members. Empty if the key is absent. */
  public Map<?, ?> object(String key) {
    if (!(requireNonNullElse(json.get(key), Map.of()) instanceof Map<?, ?> members)) {
      throw Refusal.badRequest(key + " must be an object");
    }
    return members;
  }

  /** The service that it names, or else MCPTT. */
  public McService service() {
    String key = text("service").orElse(McService.MCPTT.key());
    return Keys.find(McService.class, key)
        .orElseThrow(
            () ->
                Refusal.badRequest(
                    "service must be mcptt, mcvideo or mcdata, not " + Words.quote(key)));
  }

  /** A list of IDs, or of names that {@code resolve} turns into IDs. Empty if the key is absent. */
  public List<McpttId> ids(String key, Function<String, McpttId> resolve) {
    return texts(key).stream().map(resolve).distinct().toList();
  }
}
