package dev.muster.core.document;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.muster.core.Words;
import dev.muster.core.schema.Schema;
import dev.muster.core.xml.Finding;
import dev.muster.core.xml.InvalidDocumentException;
import dev.muster.core.xml.InvalidDocumentException.Condition;
import dev.muster.core.xml.XmlElement;
import dev.muster.core.xml.XmlWriter;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;

/** Checks what can be known from a document alone: its structure, then its constraints. */
public final class Validator {
  public static final int MAX_BYTES = 1 << 20;
  public static final int MAX_GROUP_BYTES = 16 << 20;

  private static final int MAX_WARNINGS = 20;

  private Validator() {}

  /** The kind that the root element announces. */
  public static DocumentKind kindOf(XmlElement root) {
    List<DocumentKind> kinds = List.of(DocumentKind.values());
    return kinds.stream()
        .filter(kind -> kind.root().getLocalPart().equals(root.localName()))
        .findFirst()
        .orElseThrow(
            () ->
                wrongRoot(
                    root,
                    kinds.stream()
                        .map(kind -> "<" + kind.root().getLocalPart() + ">")
                        .collect(joining(" or "))));
  }

  /**
   * Returns warnings about content that is kept and has no effect.
   *
   * @throws InvalidDocumentException if the document may not be stored
   */
  public static List<Finding> validate(DocumentKind kind, XmlElement root) {
    if (!root.name().equals(kind.root())) {
      throw wrongRoot(
          root, "<" + kind.root().getLocalPart() + "> in " + kind.root().getNamespaceURI());
    }
    List<XmlElement> unknown = checkStructure(kind, root);
    List<Finding> warnings = new ArrayList<>(Constraints.check(kind, root));
    if (!unknown.isEmpty()) {
      Set<String> known = kind.schema().names();
      unknown.stream().limit(MAX_WARNINGS).forEach(e -> warnings.add(unknown(e, known)));
    }
    return warnings.stream()
        .sorted(Comparator.comparingInt(Finding::line))
        .limit(MAX_WARNINGS)
        .toList();
  }

  /**
   * Returns the unknown elements. A document must fit one release whole, and the faults thrown are
   * those of the closest.
   */
  public static List<XmlElement> checkStructure(DocumentKind kind, XmlElement root) {
    List<Finding> fewest = null;
    for (Schema schema : kind.schemas()) {
      Schema.Report report = schema.check(root);
      if (report.faults().isEmpty()) {
        return report.unknown();
      }
      if (fewest == null || report.faults().size() < fewest.size()) {
        fewest = report.faults();
      }
    }
    throw new InvalidDocumentException(Condition.SCHEMA_VALIDATION_ERROR, requireNonNull(fewest));
  }

  private static Finding unknown(XmlElement element, Set<String> known) {
    String hint =
        known.contains(element.localName())
            ? "; check its namespace and its place"
            : Words.suggestion(element.localName(), known);
    return Finding.at(
        element,
        "<" + XmlWriter.prefixed(element.name()) + "> is unknown and has no effect" + hint);
  }

  private static InvalidDocumentException wrongRoot(XmlElement root, String expected) {
    return new InvalidDocumentException(
        Condition.SCHEMA_VALIDATION_ERROR,
        root.line(),
        "the root must be %s, not %s in the namespace %s"
            .formatted(
                expected,
                Words.quote(root.localName()),
                Words.quote(root.name().getNamespaceURI())));
  }
}
