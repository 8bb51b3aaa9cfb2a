package dev.muster.console.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.muster.server.base.Json;
import dev.muster.server.base.Refusal;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** JSON from the API. What is absent reads as empty, zero or false. */
public record Data(@Nullable Object json) {
  public static final Data NONE = new Data(null);

  private static final ObjectMapper MAPPER = new ObjectMapper();

  /** Refuses with 400, calling the text {@code what}. */
  public static Data parse(String what, byte[] text) {
    try {
      return text.length == 0 ? NONE : new Data(MAPPER.readValue(text, Object.class));
    } catch (IOException e) {
      throw Refusal.badRequest(what + " is not JSON");
    }
  }

  public Data get(String key) {
    return json instanceof Map<?, ?> object ? new Data(object.get(key)) : NONE;
  }

  public boolean has(String key) {
    return get(key).json != null;
  }

  public String text() {
    return json == null ? "" : json.toString();
  }

  public String text(String key) {
    return get(key).text();
  }

  public long number(String key) {
    return get(key).json instanceof Number number ? number.longValue() : 0;
  }

  public boolean is(String key) {
    return get(key).json instanceof Boolean flag && flag;
  }

  public List<Data> items() {
    return json instanceof List<?> list ? list.stream().map(Data::new).toList() : List.of();
  }

  public List<Data> items(String key) {
    return get(key).items();
  }

  public List<String> texts(String key) {
    return items(key).stream().map(item -> item.text()).toList();
  }

  /** A copy of an object's members. */
  public Map<String, @Nullable Object> members() {
    Map<String, @Nullable Object> members = new LinkedHashMap<>();
    if (json instanceof Map<?, ?> object) {
      object.forEach((key, value) -> members.put(String.valueOf(key), value));
    }
    return members;
  }

  public Data with(String key, @Nullable Object value) {
    Map<String, @Nullable Object> members = members();
    members.put(key, value);
    return new Data(members);
  }

  public String toJson() {
    return json == null ? "null" : new String(Json.write(json), UTF_8);
  }
}
