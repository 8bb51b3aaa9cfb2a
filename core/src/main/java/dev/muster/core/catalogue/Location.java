package dev.muster.core.catalogue;

import static java.util.stream.Collectors.joining;

import dev.muster.core.schema.SchemaEditor;
import dev.muster.core.xml.Namespace;
import dev.muster.core.xml.XmlElement;
import dev.muster.core.xml.XmlWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import javax.xml.namespace.QName;
import org.jspecify.annotations.Nullable;

/**
 * Where a value stands in the XML, relative to the root or to its list entry.
 *
 * @param inCompanion whether the path starts at the entry's companion element instead
 */
public record Location(List<QName> steps, @Nullable String attribute, boolean inCompanion) {
  private static final QName RULE = Namespace.COMMON_POLICY.name("rule");
  private static final QName CONDITIONS = Namespace.COMMON_POLICY.name("conditions");
  private static final QName IS_LIST_MEMBER = Namespace.LIST_SERVICE.name("is-list-member");

  /** Reads a path like {@code Common/anyExt/m:kms-uri} or {@code entry/@entry-info}. */
  public static Location of(Namespace unprefixed, String path) {
    List<QName> steps = new ArrayList<>();
    String attribute = null;
    for (String step : path.split("/", -1)) {
      if (step.startsWith("@")) {
        attribute = step.substring(1);
      } else if (!step.equals(".")) {
        Namespace namespace =
            Stream.of(
                    Namespace.COMMON_POLICY,
                    Namespace.MUSTER,
                    Namespace.GROUP_INFO,
                    Namespace.RESOURCE_LISTS)
                .filter(known -> step.startsWith(known.prefix() + ":"))
                .findFirst()
                .orElse(unprefixed);
        steps.add(namespace.name(step.substring(step.indexOf(':') + 1)));
      }
    }
    return new Location(List.copyOf(steps), attribute, false);
  }

  public Location fromCompanion() {
    return new Location(steps, attribute, true);
  }

  public QName last() {
    return steps.get(steps.size() - 1);
  }

  Location parent() {
    return new Location(steps.subList(0, steps.size() - 1), null, inCompanion);
  }

  List<XmlElement> find(XmlElement context, Reading reading) {
    List<XmlElement> found = List.of(context);
    for (QName step : steps) {
      List<XmlElement> next = new ArrayList<>();
      for (XmlElement parent : found) {
        for (XmlElement child : parent.children(step)) {
          if (!isConditionalRule(child, context)) {
            reading.understood(child);
            next.add(child);
          }
        }
      }
      found = next;
    }
    return found;
  }

  public boolean isIn(XmlElement context) {
    return !find(context).isEmpty();
  }

  List<XmlElement> find(XmlElement context) {
    return find(context, new Reading());
  }

  /** The last element here, added along with its ancestors if there is none. */
  public XmlElement findOrAdd(XmlElement context, SchemaEditor editor) {
    List<XmlElement> found = find(context);
    if (!found.isEmpty()) {
      return found.get(found.size() - 1);
    }
    XmlElement parent = parent().findOrAdd(context, editor);
    // Adding the parent also adds the children it must have.
    found = find(context);
    return found.isEmpty() ? editor.add(parent, last()) : found.get(0);
  }

  /** A parameter is what holds without a condition (RFC 4745), or in a group for all members. */
  private static boolean isConditionalRule(XmlElement element, XmlElement context) {
    if (!element.name().equals(RULE) || element.children(CONDITIONS).isEmpty()) {
      return false;
    }
    boolean inGroup = context.name().getNamespaceURI().equals(IS_LIST_MEMBER.getNamespaceURI());
    return element.children(CONDITIONS).stream()
        .flatMap(all -> all.children().stream())
        .anyMatch(one -> !(inGroup && one.name().equals(IS_LIST_MEMBER)));
  }

  @Override
  public String toString() {
    String path = steps.stream().map(XmlWriter::prefixed).collect(joining("/"));
    return attribute == null ? path : (path.isEmpty() ? "@" : path + "/@") + attribute;
  }
}
