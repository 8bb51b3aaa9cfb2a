package dev.muster.console.form;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.muster.console.web.Data;
import dev.muster.console.web.Input;
import dev.muster.core.Secrets;
import dev.muster.server.base.Json;
import dev.muster.server.base.Refusal;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * What is stored, and what somebody has typed over it. The form carries the values that it started
 * from, so a save tells what its author changed from what somebody else changed meanwhile.
 *
 * @param stored as it is now, in the form that {@link Field#read} gives
 * @param etag the revision of {@code stored}
 * @param changes only the keys that the author changed
 * @param reverted the keys to return to their {@link Source}
 * @param theirs what somebody else changed, as {@code key}, {@code before}, {@code after} and,
 *     where the author changed it too, {@code mine}
 */
public record Draft(
    List<Section> sections,
    Data stored,
    String etag,
    Source source,
    Map<String, @Nullable Object> changes,
    List<String> reverted,
    List<Data> theirs) {

  /**
   * Where values come from unless they are set here: a profile's template, or a template's
   * defaults.
   *
   * @param values those of every key that can be inherited
   * @param own the keys that are set here
   */
  public record Source(boolean isTemplate, Data values, List<String> own) {
    static final Source NONE = new Source(false, Data.NONE, List.of());

    public boolean covers(String key) {
      return values.json() instanceof Map<?, ?> all && all.containsKey(key);
    }
  }

  public static Draft of(List<Section> sections, Data values, String etag) {
    Draft blank = new Draft(sections, values, etag, Source.NONE, Map.of(), List.of(), List.of());
    return new Draft(
        sections, blank.normal(values), etag, Source.NONE, Map.of(), List.of(), List.of());
  }

  public static Draft of(Data values, Section... sections) {
    return of(List.of(sections), values, "");
  }

  public Draft from(Source inherited) {
    return new Draft(sections, stored, etag, inherited, changes, reverted, theirs);
  }

  public List<Field> fields() {
    return sections.stream().flatMap(section -> section.fields().stream()).toList();
  }

  public boolean isEditable() {
    return fields().stream().anyMatch(Field::hasEditablePart);
  }

  public boolean isUnchanged() {
    return changes.isEmpty() && reverted.isEmpty();
  }

  public Data value(String key) {
    return changes.containsKey(key) ? new Data(changes.get(key)) : stored.get(key);
  }

  public String text(String key) {
    return value(key).text();
  }

  /** The changes to these keys, or to all others. */
  public Map<String, @Nullable Object> changes(Predicate<String> keys) {
    Map<String, @Nullable Object> some = new LinkedHashMap<>(changes);
    some.keySet().removeIf(keys.negate());
    return some;
  }

  /** Whether a refusal names this changed field. */
  public boolean isBlamed(Field field, String problem) {
    return changes.containsKey(field.key())
        && Pattern.compile("(?<![\\w-])" + Pattern.quote(field.key()) + "(?![\\w-])")
            .matcher(problem)
            .find();
  }

  /** Lays a submitted form over what is stored now. */
  Draft typed(Input input, BiFunction<String, String, String> resolve) {
    if (!input.has("base")) {
      throw Refusal.badRequest("the form is incomplete; open the page again");
    }
    Data base = normal(Data.parse("the form's base", input.raw("base").getBytes(UTF_8)));
    List<String> back = input.all("revert");
    Map<String, @Nullable Object> mine = new LinkedHashMap<>();
    List<Data> others = new ArrayList<>();
    for (Field field : fields()) {
      String key = field.key();
      String name = "v." + key;
      Data was = base.get(key);
      Data now = stored.get(key);
      boolean touched =
          input.has(name)
              && !back.contains(key)
              && !was.equals(new Data(field.read(input, name, (picker, text) -> text)));
      Data typed = touched ? new Data(field.read(input, name, resolve)) : was;
      if (!typed.equals(was)) {
        mine.put(key, field.isList() ? merge(field, was, typed, now) : typed.json());
      }
      if (!now.equals(was)) {
        Data other = new Data(Json.object("key", key, "before", was.json(), "after", now.json()));
        others.add(mine.containsKey(key) ? other.with("mine", mine.get(key)) : other);
      }
    }
    return new Draft(sections, stored, etag, source, mine, back, others);
  }

  /** The author's list, with the entries that somebody else has added, removed or changed. */
  private static List<@Nullable Object> merge(Field field, Data was, Data typed, Data now) {
    Function<Data, String> name = entry -> field.partOf(entry, field.parts().get(0)).text();
    Function<Data, Map<String, Data>> byName =
        list -> list.items().stream().collect(Collectors.toMap(name, one -> one, (a, b) -> a));
    Map<String, Data> before = byName.apply(was);
    Map<String, Data> mine = byName.apply(typed);
    Map<String, Data> after = byName.apply(now);
    List<@Nullable Object> merged = new ArrayList<>();
    for (Data entry : typed.items()) {
      Data kept =
          entry.equals(before.get(name.apply(entry))) ? after.get(name.apply(entry)) : entry;
      if (kept != null) {
        merged.add(kept.json());
      }
    }
    for (Data entry : now.items()) {
      if (!before.containsKey(name.apply(entry)) && !mine.containsKey(name.apply(entry))) {
        merged.add(entry.json());
      }
    }
    return merged;
  }

  private Data normal(Data values) {
    Map<String, @Nullable Object> normal = new LinkedHashMap<>();
    fields().forEach(field -> normal.put(field.key(), field.normal(values.get(field.key()))));
    return new Data(normal);
  }

  /** Tells one set of changes from another, so that only what was previewed is applied. */
  public String digest() {
    return Secrets.digest(new Data(List.of(changes, reverted)).toJson());
  }
}
