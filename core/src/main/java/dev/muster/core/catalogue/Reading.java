package dev.muster.core.catalogue;

import dev.muster.core.xml.Finding;
import dev.muster.core.xml.XmlElement;
import dev.muster.core.xml.XmlWriter;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import javax.xml.XMLConstants;
import javax.xml.namespace.QName;

/** Notes which parts of a document the catalogue understood, and what looked wrong. */
public final class Reading {
  /** Attributes that number or label an element and carry no setting. */
  private static final Set<QName> LABELS =
      Set.of(new QName("index"), new QName("id"), new QName(XMLConstants.XML_NS_URI, "lang"));

  private final Map<XmlElement, Set<String>> understood = new HashMap<>();
  private final List<Finding> warnings = new ArrayList<>();

  void understood(XmlElement element) {
    understood.putIfAbsent(element, Set.of());
  }

  void understood(XmlElement element, String attribute) {
    Set<String> attributes = new HashSet<>(understood.getOrDefault(element, Set.of()));
    attributes.add(attribute);
    understood.put(element, attributes);
  }

  public void warn(XmlElement element, String message) {
    warnings.add(Finding.at(element, message));
  }

  public List<Finding> warnings() {
    return warnings;
  }

  /** Content with no parameter, under an element that has one. */
  public record Extra(XmlElement element, String path, String canonical) {}

  /** Everything below {@code root} that no parameter read. */
  public List<Extra> extras(XmlElement root) {
    List<Extra> extras = new ArrayList<>();
    collect(root, "", extras);
    return extras;
  }

  private void collect(XmlElement element, String path, List<Extra> extras) {
    Set<String> read = understood.getOrDefault(element, Set.of());
    element
        .attributes()
        .forEach(
            (name, value) -> {
              if (!LABELS.contains(name) && !read.contains(name.toString())) {
                extras.add(
                    new Extra(element, path + "@" + name.getLocalPart(), name + "=" + value));
              }
            });
    Map<QName, Integer> seen = new HashMap<>();
    for (XmlElement child : element.children()) {
      int nth = seen.merge(child.name(), 1, Integer::sum);
      String childPath = path + child.localName() + (nth > 1 ? "[" + nth + "]" : "");
      if (understood.containsKey(child)) {
        collect(child, childPath + "/", extras);
      } else {
        extras.add(new Extra(child, childPath, XmlWriter.canonical(child)));
      }
    }
  }
}
