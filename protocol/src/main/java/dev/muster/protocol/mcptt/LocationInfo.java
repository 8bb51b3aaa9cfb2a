package dev.muster.protocol.mcptt;

import dev.muster.core.Coordinate;
import dev.muster.core.Words;
import dev.muster.core.xml.InvalidDocumentException;
import dev.muster.core.xml.Namespace;
import dev.muster.core.xml.XmlElement;
import dev.muster.protocol.sip.Body;
import dev.muster.protocol.sip.SipMessage;
import dev.muster.protocol.sip.SipRefusal;
import java.util.Optional;

/** The report of a location-info body (TS 24.379 F.3). Muster reads only its coordinate. */
public final class LocationInfo {
  public static final String MEDIA_TYPE = "application/vnd.3gpp.mcptt-location-info+xml";
  private static final Namespace NAMESPACE = new Namespace("urn:3gpp:ns:mcpttLocationInfo:1.0", "");

  private LocationInfo() {}

  /** Empty if the message reports no coordinate. A broken one is refused with 400. */
  public static Optional<Coordinate> in(SipMessage message) {
    return message
        .body(MEDIA_TYPE)
        .flatMap(
            content ->
                XmlBodies.root(content, NAMESPACE.name("location-info"))
                    .find("Report", "CurrentLocation", "CurrentCoordinate"))
        .map(
            point ->
                new EllipsoidPoint(number(point, "latitude"), number(point, "longitude"))
                    .toCoordinate());
  }

  /** For a message that must go through even if its location is broken. */
  public static Optional<Coordinate> ifReadableIn(SipMessage message) {
    try {
      return in(message);
    } catch (SipRefusal | InvalidDocumentException broken) {
      return Optional.empty();
    }
  }

  /** Before Release 14 the number stands without {@code threebytes} around it. */
  private static int number(XmlElement point, String name) {
    String text =
        point
            .find(name, "threebytes")
            .or(() -> point.find(name))
            .map(XmlElement::text)
            .orElse("")
            .strip();
    if (!text.matches("\\d{1,8}") || Integer.parseInt(text) >= 1 << 24) {
      throw new SipRefusal(
          400, name + " must be a number of three bytes, not " + Words.quote(text));
    }
    return Integer.parseInt(text);
  }

  public static Body report(Coordinate place, boolean emergency) {
    EllipsoidPoint point = EllipsoidPoint.of(place);
    XmlElement root = XmlElement.root(NAMESPACE.name("location-info"));
    XmlElement coordinate =
        root.add("Report")
            .setAttribute("ReportType", emergency ? "Emergency" : "NonEmergency")
            .add("CurrentLocation")
            .add("CurrentCoordinate");
    coordinate.add("longitude").add("threebytes").setText(Integer.toString(point.longitude()));
    coordinate.add("latitude").add("threebytes").setText(Integer.toString(point.latitude()));
    return XmlBodies.body(MEDIA_TYPE, root);
  }
}
