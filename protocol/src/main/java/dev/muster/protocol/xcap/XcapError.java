package dev.muster.protocol.xcap;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import dev.muster.core.xml.Finding;
import dev.muster.core.xml.InvalidDocumentException;
import dev.muster.core.xml.Namespace;
import dev.muster.core.xml.XmlDocument;
import dev.muster.core.xml.XmlElement;
import dev.muster.core.xml.XmlParser;
import java.util.Locale;

/** The body of a 409 response (RFC 4825 11). */
public final class XcapError {
  public static final String MEDIA_TYPE = "application/xcap-error+xml";

  private static final Namespace NAMESPACE = new Namespace("urn:ietf:params:xml:ns:xcap-error", "");

  private XcapError() {}

  public static byte[] write(InvalidDocumentException fault) {
    Finding first = fault.findings().get(0);
    // A constraint's phrase begins with the words that TS 24.484 prescribes.
    boolean prescribed = fault.condition() == InvalidDocumentException.Condition.CONSTRAINT_FAILURE;
    XmlElement root = XmlElement.root(NAMESPACE.name("xcap-error"));
    XmlElement error =
        root.add(fault.condition().name().toLowerCase(Locale.ROOT).replace('_', '-'))
            .setAttribute("phrase", prescribed ? first.message() : first.toString());
    if (fault.condition() == InvalidDocumentException.Condition.UNIQUENESS_FAILURE) {
      // A group's ID is the only value that must be unique.
      error.add("exists").setAttribute("field", "group/list-service/@uri");
    }
    return XmlDocument.of(root).toBytes();
  }

  /** The phrase of the error, or else its name. */
  public static String cause(byte[] body) {
    return XmlParser.parse(body).root().children().stream()
        .map(error -> requireNonNullElse(error.attribute("phrase"), error.localName()))
        .collect(joining("; "));
  }
}
