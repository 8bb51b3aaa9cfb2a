package dev.muster.server.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import dev.muster.core.Percent;
import dev.muster.core.Words;
import dev.muster.server.base.Refusal;
import java.net.URLDecoder;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;

/** Form fields or query parameters. None may be given twice (RFC 6749 3.1), and empty is absent. */
public record Form(Map<String, String> fields) {
  public static Form parse(String encoded) {
    Map<String, String> fields = new LinkedHashMap<>();
    for (String field : encoded.split("&", -1)) {
      String[] pair = field.split("=", 2);
      if (pair.length == 2
          && !pair[1].isEmpty()
          && fields.put(decode(pair[0]), decode(pair[1])) != null) {
        throw Refusal.badRequest("the parameter " + Words.quote(pair[0]) + " is given twice");
      }
    }
    return new Form(fields);
  }

  private static String decode(String text) {
    try {
      return URLDecoder.decode(text, UTF_8);
    } catch (IllegalArgumentException e) {
      throw Refusal.badRequest("a parameter has a broken percent-escape");
    }
  }

  public Optional<String> get(String name) {
    return Optional.ofNullable(fields.get(name));
  }

  public String required(String name) {
    return get(name).orElseThrow(() -> Refusal.badRequest(name + " is missing"));
  }

  /** False if it is absent. */
  public boolean flag(String name) {
    String text = get(name).orElse("false");
    if (!text.matches("true|false")) {
      throw Refusal.badRequest(name + " must be true or false, not " + Words.quote(text));
    }
    return text.equals("true");
  }

  public Optional<Long> number(String name, long min, long max) {
    return get(name).map(text -> number(name, text, min, max));
  }

  public static long number(String name, String text, long min, long max) {
    if (!text.matches("[0-9]{1,18}") || Long.parseLong(text) < min || Long.parseLong(text) > max) {
      throw Refusal.badRequest(
          "%s must be a number from %d to %d, not %s".formatted(name, min, max, Words.quote(text)));
    }
    return Long.parseLong(text);
  }

  /** Refuses any other parameter, so that a misspelt one is not ignored. */
  public Form only(Collection<String> known) {
    for (String name : fields.keySet()) {
      if (!known.contains(name)) {
        throw Refusal.badRequest(
            "unknown parameter " + Words.quote(name) + Words.suggestion(name, known));
      }
    }
    return this;
  }

  public Form plus(Form more) {
    Map<String, String> all = new LinkedHashMap<>(more.fields);
    all.putAll(fields);
    return new Form(all);
  }

  public String encode() {
    return fields.entrySet().stream()
        .map(field -> field.getKey() + "=" + Percent.encode(field.getValue(), ""))
        .collect(joining("&"));
  }
}
