package dev.muster.app.admin;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import dev.muster.app.terminal.Terminal;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import picocli.CommandLine.Option;

/** Prints what the API answered: for people, or with {@code --json} as it came. */
final class Output {
  @Option(names = "--json", description = "Print JSON.")
  private boolean json;

  void print(Terminal terminal, JsonNode answer, Runnable forPeople) {
    if (json) {
      terminal.out().println(answer.toPrettyString());
    } else {
      forPeople.run();
    }
  }

  /** One row for each object, with these keys as columns. */
  void table(Terminal terminal, JsonNode objects, String... keys) {
    List<List<String>> rows = new ArrayList<>();
    rows.add(Stream.of(keys).map(Output::heading).toList());
    objects.forEach(
        object -> rows.add(Stream.of(keys).map(key -> text(object.path(key))).toList()));
    print(terminal, objects, () -> terminal.table(rows));
  }

  /** One row for each key. */
  void fields(Terminal terminal, JsonNode object) {
    List<List<String>> rows =
        object
            .propertyStream()
            .map(field -> List.of(field.getKey(), text(field.getValue())))
            .toList();
    print(terminal, object, () -> terminal.table(rows));
  }

  static String count(Object number, String noun) {
    return number + " " + noun + (number.toString().equals("1") ? "" : "s");
  }

  static String difference(JsonNode one) {
    return "    %s: %s -> %s"
        .formatted(one.path("key").asText(), text(one.path("before")), text(one.path("after")));
  }

  private static String heading(String key) {
    return key.replaceAll("([a-z])([A-Z])", "$1 $2").toUpperCase(Locale.ROOT);
  }

  static String text(JsonNode value) {
    if (value.isNull() || value.isMissingNode() || (value.isArray() && value.isEmpty())) {
      return "-";
    }
    if (value.isArray()) {
      return value.valueStream().map(Output::text).collect(joining(", "));
    }
    if (value.isObject() && !value.isEmpty()) {
      // An entry is its first field, and whichever others say something.
      String details =
          value
              .propertyStream()
              .skip(1)
              .filter(field -> !field.getValue().asText().matches("0|false"))
              .map(field -> field.getKey() + " " + text(field.getValue()))
              .collect(joining(", "));
      return text(value.elements().next()) + (details.isEmpty() ? "" : " (" + details + ")");
    }
    return value.isTextual() ? value.asText() : value.toString();
  }
}
