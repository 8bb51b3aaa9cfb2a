package dev.muster.core.schema;

import static java.util.stream.Collectors.joining;

import java.util.LinkedHashMap;
import java.util.Map;
import javax.xml.namespace.QName;
import org.jspecify.annotations.Nullable;

/**
 * One place in a content model: which children may stand there, and how many.
 *
 * @param foreignTo if set, elements of any other namespace fit too
 * @param takesAnything whether every element fits
 */
public record Slot(
    Map<QName, Shape> elements,
    @Nullable String foreignTo,
    boolean takesAnything,
    boolean required,
    boolean repeats) {

  /** Lets a child of another name stand here instead. */
  public Slot or(Slot other) {
    Map<QName, Shape> both = new LinkedHashMap<>(elements);
    both.putAll(other.elements);
    String foreign = foreignTo != null ? foreignTo : other.foreignTo;
    return new Slot(both, foreign, takesAnything, required && other.required, repeats);
  }

  public Slot optional() {
    return new Slot(elements, foreignTo, takesAnything, false, repeats);
  }

  public Slot oneOrMore() {
    return new Slot(elements, foreignTo, takesAnything, true, true);
  }

  public Slot zeroOrMore() {
    return new Slot(elements, foreignTo, takesAnything, false, true);
  }

  boolean fits(QName name) {
    return takesAnything || elements.containsKey(name) || isForeign(name);
  }

  /** Whether {@code name} may follow {@code previous} in this same slot. */
  boolean fitsAfter(QName previous, QName name) {
    // As one side of a choice, the extensions come as a run.
    return repeats ? fits(name) : !elements.isEmpty() && isForeign(previous) && isForeign(name);
  }

  private boolean isForeign(QName name) {
    String namespace = name.getNamespaceURI();
    return foreignTo != null
        && !namespace.isEmpty()
        && !namespace.equals(foreignTo)
        && !elements.containsKey(name);
  }

  String describe() {
    return elements.keySet().stream()
        .map(name -> "<" + name.getLocalPart() + ">")
        .collect(joining(" or "));
  }
}
