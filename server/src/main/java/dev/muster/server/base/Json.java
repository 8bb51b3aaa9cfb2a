package dev.muster.server.base;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonSerializer;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializerProvider;
import com.fasterxml.jackson.databind.module.SimpleModule;
import dev.muster.core.Words;
import dev.muster.core.xml.InvalidDocumentException;
import dev.muster.core.xml.XmlEncoding;
import io.netty.util.NetUtil;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** JSON as plain maps and lists. */
public final class Json {
  private static final ObjectMapper MAPPER =
      new ObjectMapper(
              JsonFactory.builder()
                  .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
                  .streamReadConstraints(
                      StreamReadConstraints.builder().maxNestingDepth(64).build())
                  .build())
          // Jackson would write a host's name, and reads only a literal.
          .registerModule(
              new SimpleModule().addSerializer(InetAddress.class, new AddressLiteral()));

  private static final class AddressLiteral extends JsonSerializer<InetAddress> {
    @Override
    public void serialize(InetAddress address, JsonGenerator json, SerializerProvider unused)
        throws IOException {
      json.writeString(NetUtil.toAddressString(address));
    }
  }

  private Json() {}

  /** An object of alternating keys and values, in that order. */
  public static Map<String, @Nullable Object> object(@Nullable Object... keysAndValues) {
    Map<String, @Nullable Object> object = new LinkedHashMap<>();
    for (int i = 0; i < keysAndValues.length; i += 2) {
      object.put(String.valueOf(keysAndValues[i]), keysAndValues[i + 1]);
    }
    return object;
  }

  public static byte[] write(Object value) {
    try {
      return MAPPER.writeValueAsBytes(value);
    } catch (JsonProcessingException e) {
      throw new IllegalArgumentException(e);
    }
  }

  /** Reads back a record that {@link #write} wrote, perhaps in a later release with more fields. */
  public static <T> T read(byte[] json, Class<T> type) {
    try {
      return MAPPER
          .readerFor(type)
          .without(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
          .readValue(json);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Reads a body that must be one object, or refuses it with 400. */
  public static Map<?, ?> readObject(byte[] body) {
    try (JsonParser parser = MAPPER.createParser(XmlEncoding.utf8(body))) {
      if (parser.nextToken() != null
          && MAPPER.readValue(parser, Object.class) instanceof Map<?, ?> object
          && parser.nextToken() == null) {
        return object;
      }
      throw Refusal.badRequest("the body must be one JSON object");
    } catch (JsonProcessingException e) {
      JsonLocation at = e.getLocation();
      String place =
          at == null ? "" : " at line " + at.getLineNr() + ", column " + at.getColumnNr();
      throw Refusal.badRequest(
          "the body is not JSON" + place + ": " + Words.oneLine(e.getOriginalMessage()));
    } catch (IOException | InvalidDocumentException e) {
      throw Refusal.badRequest("the body is not UTF-8");
    }
  }

  /** Reads a list or an object, or refuses it with 400. */
  public static Object readValue(String text) {
    try {
      return MAPPER
          .reader()
          .with(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
          .readValue(text, Object.class);
    } catch (IOException e) {
      throw Refusal.badRequest(Words.quote(text) + " begins like JSON, and is not");
    }
  }

  /** JSON merge patch (RFC 7396), into a new object. */
  public static Map<Object, @Nullable Object> merge(Map<?, ?> target, Map<?, ?> patch) {
    Map<Object, @Nullable Object> merged = new LinkedHashMap<>(target);
    patch.forEach(
        (key, value) -> {
          if (value == null) {
            merged.remove(key);
          } else {
            merged.put(
                key,
                value instanceof Map<?, ?> inner
                    ? merge(merged.get(key) instanceof Map<?, ?> old ? old : Map.of(), inner)
                    : value);
          }
        });
    return merged;
  }
}
