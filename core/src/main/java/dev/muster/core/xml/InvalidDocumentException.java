package dev.muster.core.xml;

import java.util.List;

/** A document, or a change to one, is refused. */
public final class InvalidDocumentException extends RuntimeException {
  /** The error conditions of RFC 4825 11. */
  public enum Condition {
    NOT_UTF_8,
    NOT_WELL_FORMED,
    NOT_XML_FRAG,
    NOT_XML_ATT_VALUE,
    SCHEMA_VALIDATION_ERROR,
    NO_PARENT,
    CANNOT_INSERT,
    CANNOT_DELETE,
    UNIQUENESS_FAILURE,
    CONSTRAINT_FAILURE
  }

  private final Condition condition;
  private final List<Finding> findings;

  public InvalidDocumentException(Condition condition, List<Finding> findings) {
    super(findings.get(0).toString());
    this.condition = condition;
    this.findings = List.copyOf(findings);
  }

  public InvalidDocumentException(Condition condition, int line, String message) {
    this(condition, List.of(new Finding(line, message)));
  }

  /** A broken rule that the schema cannot express. */
  public static InvalidDocumentException constraint(int line, String phrase) {
    return new InvalidDocumentException(Condition.CONSTRAINT_FAILURE, line, phrase);
  }

  public Condition condition() {
    return condition;
  }

  /** At least one fault, in document order. */
  public List<Finding> findings() {
    return findings;
  }
}
