package dev.muster.app.radio;

import dev.muster.app.terminal.Failure;
import dev.muster.client.MusterException;
import dev.muster.core.McpttId;
import dev.muster.core.Words;
import dev.muster.server.base.Json;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The radio's commands by name. Each line gets exactly one answer. */
final class Verbs {
  private final Display display;
  private final Map<String, Verb> verbs = new LinkedHashMap<>();

  private record Verb(String usage, Function<String, Answer> action) {}

  /** The same for scripts and for people. */
  record Answer(Map<String, @Nullable Object> fields, List<String> lines) {
    static final Answer DONE = new Answer(Map.of(), List.of());

    static Answer of(String key, Object value, String line) {
      return new Answer(Json.object(key, value), List.of(line));
    }

    static <T> Answer list(
        String key, Collection<T> items, Function<T, Object> json, Function<T, String> line) {
      return new Answer(
          Json.object(key, items.stream().map(json).toList()),
          items.isEmpty() ? List.of("no " + key) : items.stream().map(line).toList());
    }

    static Answer ids(String key, List<McpttId> ids) {
      return list(key, ids, McpttId::toString, McpttId::toString);
    }
  }

  Verbs(Display display) {
    this.display = display;
  }

  void act(String usage, Consumer<String> action) {
    ask(
        usage,
        argument -> {
          action.accept(argument);
          return Answer.DONE;
        });
  }

  /** For a command of several words, at least as many as its usage has outside brackets. */
  void actOnWords(String usage, Consumer<List<String>> action) {
    int needed = usage.replaceAll(" \\[.*", "").split(" ", -1).length - 1;
    act(
        usage,
        argument -> {
          List<String> words = List.of(argument.split("\\s+", -1));
          if (words.size() < needed) {
            throw new Failure("usage: " + usage);
          }
          action.accept(words);
        });
  }

  void ask(String usage, Function<String, Answer> question) {
    verbs.put(usage.split(" ", 2)[0], new Verb(usage, question));
  }

  Answer help() {
    return Answer.list("commands", verbs.values(), Verb::usage, Verb::usage);
  }

  /** Returns the command's name. */
  String perform(String line) {
    String[] words = line.split("\\s+", 2);
    String name = words[0].toLowerCase(Locale.ROOT);
    Map<String, @Nullable Object> object = Json.object("command", name, "ok", true);
    try {
      Answer answer = perform(name, words.length == 2 ? words[1] : "");
      object.putAll(answer.fields());
      display.show(object, answer.lines());
    } catch (MusterException | Failure | IllegalArgumentException e) {
      object.putAll(Json.object("ok", false, "error", e.getMessage()));
      display.show(object, List.of(name + ": " + e.getMessage()));
    }
    return name;
  }

  private Answer perform(String name, String argument) {
    Verb verb = verbs.get(name);
    if (verb == null) {
      throw new Failure("unknown command" + Words.suggestion(name, verbs.keySet()));
    }
    String takes = verb.usage().substring(name.length());
    if (argument.isEmpty() ? !takes.isEmpty() && !takes.startsWith(" [") : takes.isEmpty()) {
      throw new Failure("usage: " + verb.usage());
    }
    return verb.action().apply(argument);
  }
}
