package dev.muster.core.schema;

import static java.util.Objects.requireNonNull;

import dev.muster.core.xml.Namespace;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Stream;
import javax.xml.namespace.QName;

/** Builds the shapes of one namespace and collects the elements that may stand anywhere. */
public final class Vocabulary {
  private final Namespace namespace;
  private final Map<QName, Shape> globals = new LinkedHashMap<>();

  public Vocabulary(Namespace namespace) {
    this.namespace = namespace;
  }

  /** Exactly one child of that name. */
  public Slot one(String name, Shape shape) {
    return new Slot(Map.of(namespace.name(name), shape), null, false, true, false);
  }

  public Slot one(String name, SimpleType type) {
    return one(name, Shape.text(type));
  }

  /** One child of each of the space-separated names, in that order. */
  public Slot[] each(SimpleType type, String names) {
    return Stream.of(names.split(" ")).map(name -> one(name, type)).toArray(Slot[]::new);
  }

  /** At most one child of each of the space-separated names, in that order. */
  public Slot[] eachOptional(SimpleType type, String names) {
    return Stream.of(each(type, names)).map(Slot::optional).toArray(Slot[]::new);
  }

  /** Any number of elements from other namespaces. */
  public Slot foreign() {
    return new Slot(Map.of(), namespace.uri(), false, false, true);
  }

  public Slot anyExt() {
    return one("anyExt", Shape.ANYTHING).optional();
  }

  /** The usual 3GPP sequence: the slots in order, then extensions, and any attribute. */
  public Shape sequence(Slot... slots) {
    return extensible(Shape.of(slots)).anyAttribute();
  }

  public Shape extensible(Shape shape) {
    return shape.then(anyExt(), foreign());
  }

  /** The usual 3GPP choice: the children and extensions in any order and number. */
  public Shape bag(Slot... slots) {
    return Shape.of(alternatives(slots).zeroOrMore()).anyAttribute();
  }

  /** At most one of the children, or extensions instead. */
  public Shape choice(Slot... slots) {
    return Shape.of(alternatives(slots)).anyAttribute();
  }

  private Slot alternatives(Slot... slots) {
    return Stream.of(slots).reduce(Slot::or).orElseThrow().or(anyExt()).or(foreign());
  }

  /** Declares elements that keep this shape wherever an extension point admits them. */
  public void global(Shape shape, String names) {
    Stream.of(names.split("\\s+")).forEach(name -> globals.put(namespace.name(name), shape));
  }

  public void global(SimpleType type, String names) {
    global(Shape.text(type), names);
  }

  /** A reference to a global element. */
  public Slot reference(String name) {
    return one(name, requireNonNull(globals.get(namespace.name(name))));
  }

  Map<QName, Shape> globals() {
    return globals;
  }
}
