package dev.muster.core.catalogue;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.muster.core.schema.SchemaEditor;
import dev.muster.core.xml.XmlElement;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import javax.xml.namespace.QName;

/** The elements of one list in one document. Entries that stay keep their extensions. */
final class EntryElements {
  private static final String INDEX = "index";

  private final EntryList list;
  private final Location location;
  private final XmlElement context;
  private final Reading reading;
  private final List<XmlElement> elements;
  private final Map<XmlElement, XmlElement> companions = new HashMap<>();
  private final Set<String> indexes = new HashSet<>();
  private final Set<String> claimed = new HashSet<>();

  EntryElements(EntryList list, Location location, XmlElement context, Reading reading) {
    this.list = list;
    this.location = location;
    this.context = context;
    this.reading = reading;
    this.elements = location.find(context, reading);
    elements.forEach(element -> indexes.add(index(element)));
    QName companion = list.companion();
    if (companion != null) {
      pair(companion);
    }
  }

  /** The schema does not tie the two together, so they pair by index and then by order. */
  private void pair(QName name) {
    Map<String, Deque<XmlElement>> unpaired = new HashMap<>();
    for (XmlElement container : location.parent().find(context)) {
      for (XmlElement companion : container.children(name)) {
        unpaired.computeIfAbsent(index(companion), unused -> new ArrayDeque<>()).add(companion);
      }
    }
    indexes.addAll(unpaired.keySet());
    for (XmlElement element : elements) {
      Deque<XmlElement> candidates = unpaired.get(index(element));
      if (candidates != null && !candidates.isEmpty()) {
        reading.understood(candidates.element());
        companions.put(element, candidates.remove());
      }
    }
  }

  List<Values> values() {
    return elements.stream()
        .map(element -> Values.of(list.fields(), field -> read(field, element)))
        .toList();
  }

  private Object read(Parameter<?> field, XmlElement element) {
    XmlElement holder = field.location().inCompanion() ? companions.get(element) : element;
    return holder == null ? field.type().absent() : ValuesXml.read(field, holder, reading);
  }

  void rewrite(List<Values> wanted, SchemaEditor editor) {
    int[] matches = list.match(values(), wanted);
    List<XmlElement> containers = location.parent().find(context);
    Set<XmlElement> dropped = new LinkedHashSet<>(elements);
    int inPlaceAfter = -1;
    for (int i = 0; i < wanted.size(); i++) {
      XmlElement element;
      if (matches[i] > inPlaceAfter) {
        element = elements.get(matches[i]);
        inPlaceAfter = matches[i];
      } else {
        XmlElement container = container(editor);
        element = matches[i] < 0 ? add(container, editor) : move(matches[i], container, editor);
        inPlaceAfter = Integer.MAX_VALUE;
      }
      dropped.remove(element);
      write(wanted.get(i), element, editor);
    }
    for (XmlElement element : dropped) {
      editor.detach(element);
      Optional.ofNullable(companions.get(element)).ifPresent(editor::detach);
    }
    containers.forEach(container -> editor.prune(container, context));
  }

  private XmlElement container(SchemaEditor editor) {
    boolean existed = location.parent().isIn(context);
    XmlElement container = location.parent().findOrAdd(context, editor);
    if (!existed) {
      // A list that may not be empty comes with a blank entry.
      container.children(location.last()).forEach(editor::detach);
    }
    return container;
  }

  private XmlElement add(XmlElement container, SchemaEditor editor) {
    XmlElement element = editor.add(container, location.last());
    if (element.attribute(INDEX) != null) {
      element.setAttribute(INDEX, unusedIndex());
    }
    return element;
  }

  private XmlElement move(int position, XmlElement container, SchemaEditor editor) {
    XmlElement element = elements.get(position);
    if (!container.equals(element.parent())) {
      element.scope().forEach(element::declare);
    }
    editor.detach(element);
    editor.reattach(container, element);
    return element;
  }

  private void write(Values entry, XmlElement element, SchemaEditor editor) {
    List<Parameter<?>> outside = new ArrayList<>();
    for (Parameter<?> field : list.fields()) {
      if (field.location().inCompanion()) {
        outside.add(field);
      } else {
        ValuesXml.update(field, entry, element, editor);
      }
    }
    QName name = list.companion();
    if (name != null) {
      writeCompanion(Values.of(outside, entry::get), element, name, editor);
    }
  }

  private void writeCompanion(Values values, XmlElement element, QName name, SchemaEditor editor) {
    // An index of its own keeps an entry with its companion whatever happens to the order.
    if (index(element).isEmpty() || !claimed.add(index(element))) {
      element.setAttribute(INDEX, unusedIndex());
    }
    XmlElement companion = companions.get(element);
    if (values.equals(Values.absent(values.parameters()))) {
      Optional.ofNullable(companion).ifPresent(editor::detach);
      return;
    }
    if (companion == null) {
      companion = editor.add(requireNonNull(element.parent()), name);
    }
    companion.setAttribute(INDEX, index(element));
    ValuesXml.update(values, companion, editor);
  }

  private String unusedIndex() {
    int n = indexes.size() + 1;
    while (!indexes.add(Integer.toString(n))) {
      n++;
    }
    return Integer.toString(n);
  }

  private static String index(XmlElement element) {
    return requireNonNullElse(element.attribute(INDEX), "").trim();
  }
}
