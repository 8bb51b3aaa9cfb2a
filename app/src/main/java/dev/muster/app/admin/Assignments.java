package dev.muster.app.admin;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import dev.muster.app.terminal.Failure;
import dev.muster.core.catalogue.InvalidValueException;
import dev.muster.core.catalogue.Parameter;
import dev.muster.core.catalogue.ValuesJson;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Turns {@code KEY=VALUE} arguments into an object by catalogue key. */
final class Assignments {
  static final String HELP = "A catalogue key. No value unsets it; a list has commas or is JSON.";

  private Assignments() {}

  static Map<String, @Nullable Object> parse(
      List<Parameter<?>> catalogue, @Nullable Map<String, String> given) {
    Map<String, @Nullable Object> json = new LinkedHashMap<>();
    try {
      requireNonNullElse(given, Map.<String, String>of())
          .forEach((key, text) -> json.put(key, value(ValuesJson.find(catalogue, "", key), text)));
    } catch (InvalidValueException e) {
      throw new Failure(String.valueOf(e.getMessage()));
    }
    return json;
  }

  /** Text stays text, so {@code name=12} needs no quotes. Lists are JSON or have commas. */
  private static @Nullable Object value(Parameter<?> parameter, String text) {
    Object absent = parameter.type().absent();
    if (text.isEmpty()) {
      return null;
    }
    if (absent instanceof String) {
      return text;
    }
    if (absent instanceof List && !text.startsWith("[")) {
      return Arrays.stream(text.split(",", -1)).map(String::strip).toList();
    }
    try {
      return Api.JSON.reader().with(DeserializationFeature.FAIL_ON_TRAILING_TOKENS).readTree(text);
    } catch (JsonProcessingException notJson) {
      return text;
    }
  }
}
