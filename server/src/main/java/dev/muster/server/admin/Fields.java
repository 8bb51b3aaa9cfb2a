package dev.muster.server.admin;

import dev.muster.core.Words;
import dev.muster.core.xml.XmlWriter;
import dev.muster.server.base.Refusal;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The members of a JSON object whose keys are fixed. */
record Fields(Map<?, ?> json) {
  private static final int MAX_LENGTH = 255;

  static Fields of(Map<?, ?> json, List<String> known) {
    for (Object key : json.keySet()) {
      if (!known.contains(String.valueOf(key))) {
        throw Refusal.badRequest(
            "unknown key " + Words.quote(key) + Words.suggestion(String.valueOf(key), known));
      }
    }
    return new Fields(json);
  }

  /** A secret, which no error repeats. */
  Optional<String> secret(String key) {
    Object value = json.get(key);
    if (value != null
        && !(value instanceof String text && !text.isEmpty() && text.length() <= 1024)) {
      throw Refusal.badRequest(key + " must be a text of 1 to 1024 characters");
    }
    return Optional.ofNullable((String) value);
  }

  /** One line of text. */
  Optional<String> text(String key) {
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
}
