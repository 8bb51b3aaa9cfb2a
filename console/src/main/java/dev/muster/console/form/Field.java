package dev.muster.console.form;

import dev.muster.console.web.Data;
import dev.muster.console.web.Input;
import dev.muster.core.catalogue.Owner;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One value of a form, and how it goes from JSON to text and back. Text that is no value of its
 * kind stays text, so that the API names the fault and the form can show it again.
 *
 * @param picker the kind of suggestions to offer; empty for none
 * @param parts the fields of an entry, or of each entry of a list
 * @param owner null outside profiles
 */
public record Field(
    String key,
    String label,
    Kind kind,
    String hint,
    List<Choice> choices,
    String picker,
    List<Field> parts,
    @Nullable Owner owner,
    boolean editable) {

  /** How a value is typed. */
  public enum Kind {
    FLAG,
    NUMBER,
    DURATION,
    TEXT,
    LINES,
    CHOICE,
    /** An object. */
    ENTRY,
    /** A list of objects. */
    ENTRIES,
    /** A list of texts, which its only part describes. */
    TEXTS
  }

  public static Field of(String key, String label, Kind kind) {
    return new Field(key, label, kind, "", List.of(), "", List.of(), null, true);
  }

  public static Field text(String key, String label) {
    return of(key, label, Kind.TEXT);
  }

  public static Field choice(String key, String label, List<Choice> choices) {
    return new Field(key, label, Kind.CHOICE, "", choices, "", List.of(), null, true);
  }

  public static Field texts(String key, String label, String picker) {
    return of(key, label, Kind.TEXTS).withParts(List.of(text("item", label).picking(picker)));
  }

  public Field hinting(String text) {
    return new Field(key, label, kind, text, choices, picker, parts, owner, editable);
  }

  public Field picking(String suggestions) {
    return new Field(key, label, kind, hint, choices, suggestions, parts, owner, editable);
  }

  public Field withParts(List<Field> fields) {
    return new Field(key, label, kind, hint, choices, picker, fields, owner, editable);
  }

  Field ownedBy(@Nullable Owner who, boolean mayEdit) {
    return new Field(key, label, kind, hint, choices, picker, parts, who, mayEdit);
  }

  /** Locks it, with its parts, unless the condition holds. */
  public Field editableIf(boolean condition) {
    return condition
        ? this
        : ownedBy(owner, /* mayEdit= */ false)
            .withParts(parts.stream().map(part -> part.editableIf(false)).toList());
  }

  public boolean isList() {
    return kind == Kind.ENTRIES || kind == Kind.TEXTS;
  }

  public boolean hasEditablePart() {
    return editable || parts.stream().anyMatch(Field::editable);
  }

  /** What a part holds in one entry of this field. */
  public Data partOf(Data entry, Field part) {
    boolean bare = !(entry.json() instanceof Map) && part.key.equals(parts.get(0).key);
    return bare ? entry : entry.get(part.key);
  }

  /** The parts that most entries need, and those that this entry uses. Others are folded away. */
  public List<Field> usualParts(Data entry) {
    List<Field> open = parts.stream().filter(Field::editable).toList();
    return parts.stream()
        .filter(
            part ->
                parts.size() <= 2
                    || part.equals(parts.get(0))
                    || part.kind == Kind.CHOICE
                    || (!open.isEmpty()
                        && part.equals(open.size() == parts.size() ? parts.get(1) : open.get(0)))
                    || !partOf(entry, part).text().matches("|0+|false"))
        .toList();
  }

  /** A single value as it is typed. */
  public String show(Data value) {
    return kind == Kind.DURATION ? Durations.show(value.text()) : value.text();
  }

  /** The choices, with the value among them even if it is no longer offered. */
  public List<Choice> choicesWith(Data value) {
    return choices.stream().anyMatch(choice -> choice.text().equals(value.text()))
        ? choices
        : Stream.concat(
                Stream.of(
                    value.json() == null
                        ? new Choice(null, "Not set")
                        : Choice.named(value.text())),
                choices.stream())
            .toList();
  }

  public @Nullable Object parse(String typed) {
    String text = typed.replace("\r\n", "\n").strip();
    if (text.isEmpty() && kind != Kind.FLAG) {
      return null;
    }
    return switch (kind) {
      case FLAG -> text.equals("true");
      case NUMBER ->
          text.matches("\\d{1,10}") && Long.parseLong(text) <= Integer.MAX_VALUE
              ? Integer.valueOf(text)
              : text;
      case DURATION -> Durations.parse(text);
      case CHOICE ->
          choices.stream()
              .filter(choice -> choice.text().equals(text))
              .findFirst()
              .map(Choice::value)
              .orElse(text);
      default -> text;
    };
  }

  /** The value as {@link #read} gives it if nobody touches the form. */
  @Nullable Object normal(Data value) {
    return switch (kind) {
      case ENTRY -> entry(part -> part.normal(partOf(value, part)));
      case ENTRIES, TEXTS ->
          list(value.items().stream().map(item -> part -> part.normal(partOf(item, part))));
      default -> parse(show(value));
    };
  }

  /**
   * Reads the controls called {@code name}. That of a list holds the names of its rows, in order.
   *
   * @param resolve completes a typed text, given the field's picker
   */
  @Nullable Object read(Input input, String name, BiFunction<String, String, String> resolve) {
    return switch (kind) {
      case ENTRY -> entry(part -> part.read(input, name + "." + part.key, resolve));
      case ENTRIES, TEXTS ->
          list(
              input.all(name).stream()
                  .filter(row -> !row.isEmpty())
                  .map(
                      row -> part -> part.read(input, name + "." + row + "." + part.key, resolve)));
      default -> parse(resolve.apply(picker, input.text(name)));
    };
  }

  /** Gives the value of each part of one entry. */
  private interface Parts {
    @Nullable Object of(Field part);
  }

  /** An empty part is an explicit null, since a patch would otherwise keep its old value. */
  private @Nullable Map<String, @Nullable Object> entry(Parts values) {
    Map<String, @Nullable Object> entry = new LinkedHashMap<>();
    parts.forEach(part -> entry.put(part.key, values.of(part)));
    return entry.values().stream().allMatch(Objects::isNull) ? null : entry;
  }

  /** Rows that were left blank are dropped. */
  private List<Object> list(Stream<Parts> rows) {
    return rows.<Object>map(row -> kind == Kind.TEXTS ? row.of(parts.get(0)) : entry(row))
        .filter(Objects::nonNull)
        .toList();
  }
}
