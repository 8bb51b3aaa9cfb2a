package dev.muster.app.serve;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import com.fasterxml.jackson.dataformat.yaml.YAMLParser;
import dev.muster.app.terminal.Failure;
import dev.muster.app.terminal.UserFiles;
import dev.muster.core.Problems;
import dev.muster.core.Words;
import dev.muster.server.identity.RegisteredClient;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.yaml.snakeyaml.error.MarkedYAMLException;

/** The YAML file of {@code --config}: settings by key, and registered OAuth clients. */
record ConfigFile(Path file, Map<Setting, String> values, List<RegisteredClient> clients) {
  static final ConfigFile NONE = new ConfigFile(Path.of(""), Map.of(), List.of());

  private static final String CLIENTS = "clients";

  static ConfigFile read(Path file) {
    Map<Setting, String> values = new EnumMap<>(Setting.class);
    Map<String, Setting> settings = new HashMap<>();
    Arrays.stream(Setting.values()).forEach(setting -> settings.put(setting.key(), setting));
    List<String> known = Stream.concat(settings.keySet().stream(), Stream.of(CLIENTS)).toList();
    try {
      Map<?, ?> root = mapping(parse(UserFiles.text(file, 1 << 20)), "the file", known);
      settings.forEach(
          (key, setting) -> {
            List<String> texts = texts(root, key, setting == Setting.SIP_CORE);
            if (!texts.isEmpty()) {
              values.put(setting, String.join(",", texts));
            }
          });
      return new ConfigFile(
          file, values, list(root.get(CLIENTS)).stream().map(ConfigFile::client).toList());
    } catch (JsonProcessingException e) {
      // The parser's own message quotes the line, which may hold a password.
      String cause =
          e.getCause() instanceof MarkedYAMLException marked
              ? "line " + (marked.getProblemMark().getLine() + 1) + ": " + marked.getProblem()
              : Problems.describe(e);
      throw new Failure(file + ": " + cause);
    } catch (IOException | IllegalArgumentException e) {
      throw new Failure(file.toString(), e);
    }
  }

  private static Object parse(String text) throws IOException {
    YAMLMapper yaml =
        YAMLMapper.builder().enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION).build();
    try (JsonParser parser = yaml.createParser(withoutHarmlessTabs(text))) {
      Object root = parser.nextToken() == null ? "" : value((YAMLParser) parser);
      if (parser.nextToken() != null) {
        throw new IllegalArgumentException("it must hold one YAML document");
      }
      return root.equals("") ? Map.of() : root;
    }
  }

  /** YAML allows a tab after a key and before a comment, and the parser does not. */
  private static String withoutHarmlessTabs(String text) {
    return text.replaceAll("(?m)^[ \t]+(?=#|$)", "")
        .replaceAll("(?m)^( *(?:- +)?[\\w-]+:)[ \t]+", "$1 ");
  }

  /** Scalars stay as written, so that YAML does not make 0123 a number or "no" a flag. */
  private static Object value(YAMLParser parser) throws IOException {
    if (parser.isCurrentAlias()) {
      throw new IllegalArgumentException(
          "YAML aliases are not supported; quote a value that starts with *");
    }
    if (parser.currentToken() == JsonToken.START_OBJECT) {
      Map<String, Object> mapping = new LinkedHashMap<>();
      while (parser.nextToken() == JsonToken.FIELD_NAME) {
        String key = parser.currentName();
        parser.nextToken();
        mapping.put(key, value(parser));
      }
      return mapping;
    }
    if (parser.currentToken() == JsonToken.START_ARRAY) {
      List<Object> list = new ArrayList<>();
      while (parser.nextToken() != JsonToken.END_ARRAY) {
        list.add(value(parser));
      }
      return list;
    }
    return parser.currentToken() == JsonToken.VALUE_NULL ? "" : parser.getText();
  }

  private static RegisteredClient client(Object yaml) {
    Map<?, ?> client = mapping(yaml, "a client", List.of("id", "redirect-uris", "secret"));
    List<String> id = texts(client, "id", /* several= */ false);
    List<String> uris = texts(client, "redirect-uris", /* several= */ true);
    if (id.isEmpty() || uris.isEmpty()) {
      throw new IllegalArgumentException("a client needs an id and redirect-uris");
    }
    if (!uris.stream()
        .map(URI::create)
        .allMatch(uri -> uri.isAbsolute() && uri.getFragment() == null)) {
      throw new IllegalArgumentException("redirect-uris must be absolute, with no fragment");
    }
    List<String> secret = texts(client, "secret", /* several= */ false);
    if (client.containsKey("secret") && secret.isEmpty()) {
      throw new IllegalArgumentException("the secret of " + Words.quote(id.get(0)) + " is empty");
    }
    return new RegisteredClient(id.get(0), uris, secret.isEmpty() ? null : secret.get(0));
  }

  private static Map<?, ?> mapping(Object yaml, String what, List<String> known) {
    if (!(yaml instanceof Map<?, ?> mapping)) {
      throw new IllegalArgumentException(what + " must be lines of 'key: value'");
    }
    for (Object key : mapping.keySet()) {
      if (!known.contains(key.toString())) {
        throw new IllegalArgumentException(
            "unknown key " + Words.quote(key) + Words.suggestion(key.toString(), known));
      }
    }
    return mapping;
  }

  private static List<String> texts(Map<?, ?> mapping, String key, boolean several) {
    Object value = mapping.get(key);
    if ((value instanceof List && !several)
        || !list(value).stream().allMatch(String.class::isInstance)) {
      throw new IllegalArgumentException(
          key + " must be " + (several ? "a list of values" : "one value"));
    }
    return list(value).stream().map(Object::toString).toList();
  }

  private static List<?> list(@Nullable Object value) {
    return value instanceof List<?> list
        ? list
        : value == null || value.equals("") ? List.of() : List.of(value);
  }
}
