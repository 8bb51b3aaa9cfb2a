package dev.muster.core.catalogue;

import static java.util.Objects.requireNonNullElse;

import dev.muster.core.Words;
import dev.muster.core.schema.SchemaEditor;
import dev.muster.core.xml.XmlElement;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import javax.xml.namespace.QName;
import org.jspecify.annotations.Nullable;

/**
 * A list of entries, each known by its first field.
 *
 * @param companion a sibling element that holds some of an entry's fields
 */
public record EntryList(List<Parameter<?>> fields, @Nullable QName companion)
    implements ValueType<List<Values>> {

  private static final int MAX_ENTRIES = 50_000;

  @Override
  public String expected() {
    return "a list of objects, or just their " + fields.get(0).key();
  }

  @Override
  public List<Values> absent() {
    return List.of();
  }

  @Override
  public List<Values> read(Parameter<List<Values>> parameter, XmlElement context, Reading reading) {
    return read(parameter.location(), context, reading);
  }

  List<Values> read(Location location, XmlElement context, Reading reading) {
    return new EntryElements(this, location, context, reading).values();
  }

  @Override
  public void write(
      Parameter<List<Values>> parameter,
      XmlElement context,
      List<Values> value,
      SchemaEditor editor) {
    write(parameter.location(), context, value, editor);
  }

  void write(Location location, XmlElement context, List<Values> value, SchemaEditor editor) {
    new EntryElements(this, location, context, new Reading()).rewrite(value, editor);
  }

  @Override
  public List<Values> fromJson(String key, Object json) {
    if (!(json instanceof List<?> list) || list.size() > MAX_ENTRIES) {
      throw InvalidValueException.expected(key, "a list of at most " + MAX_ENTRIES, json);
    }
    Set<Object> seen = new HashSet<>();
    List<Values> entries = new ArrayList<>();
    for (Object item : list) {
      Values entry = new Entry(fields).fromJson(key, requireNonNullElse(item, ""));
      if (name(entry).equals("")) {
        throw new InvalidValueException("each entry of " + key + " needs its " + fields.get(0));
      }
      if (!seen.add(name(entry)) && fields.get(0).type().equals(Scalar.ID)) {
        throw new InvalidValueException(key + " has " + Words.quote(name(entry)) + " twice");
      }
      entries.add(entry);
    }
    return List.copyOf(entries);
  }

  @Override
  public Object toJson(List<Values> value) {
    Entry entry = new Entry(fields);
    return value.stream().map(item -> requireNonNullElse(entry.toJson(item), Map.of())).toList();
  }

  @Override
  public List<Values> mapEntries(List<Values> value, UnaryOperator<Values> change) {
    return value.stream().map(change).toList();
  }

  /** Membership and order belong to the list; what each entry says belongs to its fields. */
  @Override
  public List<Difference> differences(
      String key, Parameter<List<Values>> parameter, Values scope, List<Values> after) {
    List<Values> before = scope.get(parameter);
    List<Object> namesBefore = before.stream().map(this::name).toList();
    List<Object> namesAfter = after.stream().map(this::name).toList();
    List<Difference> all = new ArrayList<>();
    if (!namesBefore.equals(namesAfter)) {
      all.add(new Difference(key, parameter, scope, namesBefore, namesAfter));
    }
    int[] matches = match(before, after);
    for (int i = 0; i < after.size(); i++) {
      Values entry = after.get(i);
      Values old =
          matches[i] >= 0
              ? before.get(matches[i])
              : Values.of(fields, f -> f.equals(fields.get(0)) ? name(entry) : f.type().absent());
      all.addAll(old.differences(key + "[" + name(entry) + "].", entry));
    }
    return all;
  }

  /** For each entry of {@code after}, its position in {@code before}, or -1. */
  int[] match(List<Values> before, List<Values> after) {
    Map<Object, Deque<Integer>> positions = new HashMap<>();
    for (int i = 0; i < before.size(); i++) {
      positions.computeIfAbsent(name(before.get(i)), unused -> new ArrayDeque<>()).add(i);
    }
    return after.stream()
        .map(entry -> positions.getOrDefault(name(entry), new ArrayDeque<>()))
        .mapToInt(left -> left.isEmpty() ? -1 : left.remove())
        .toArray();
  }

  private Object name(Values entry) {
    return entry.get(fields.get(0));
  }
}
