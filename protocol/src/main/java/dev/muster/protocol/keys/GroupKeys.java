package dev.muster.protocol.keys;

import static java.util.Objects.requireNonNullElse;

import dev.muster.core.McpttId;
import dev.muster.core.Percent;
import dev.muster.core.xml.Namespace;
import dev.muster.core.xml.XmlElement;
import dev.muster.protocol.mcptt.XcapDiff;
import dev.muster.protocol.sip.SipMessage;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import javax.xml.namespace.QName;
import org.jspecify.annotations.Nullable;

/**
 * One group's keys for one member: the GKTPs element of TS 24.481 7.7, as a subscription carries
 * it.
 */
public record GroupKeys(McpttId group, List<Entry> entries) {
  /** Ours: the IDs of the keys that a subscriber has. They are then named and not sent again. */
  public static final String HELD_HEADER = "Muster-Held-Keys";

  private static final Namespace NAMESPACE = new Namespace("urn:3gpp:ns:mcpttGKTP:1.0", "mgktp");
  private static final String PREFIX = "org.3gpp.MCPTT-GKTP/global/byGroupID/";
  private static final String NODE =
      "/~~/group/list-service/mgktp:GKTPs?xmlns(mgktp=" + NAMESPACE.uri() + ")";
  private static final QName PENDING = Namespace.MUSTER.name("pending");
  private static final List<TrafficKey.Purpose> PURPOSES =
      List.of(TrafficKey.Purpose.GMK, TrafficKey.Purpose.MKFC);

  /**
   * One key.
   *
   * @param pending whether it is only for listening, until all members have it
   * @param message empty for a key that the member has
   */
  public record Entry(TrafficKey.Purpose purpose, String id, boolean pending, byte[] message) {}

  public static String selector(McpttId group) {
    return PREFIX + Percent.encodeSegment(group.toString()) + NODE;
  }

  public static boolean isSelector(String reference) {
    return reference.contains(PREFIX);
  }

  /** The group, if the reference is to a group's keys. */
  public static Optional<McpttId> groupOf(String selector) {
    int start = selector.indexOf(PREFIX);
    return start < 0
        ? Optional.empty()
        : decoded(selector.substring(start + PREFIX.length()).split("/~~/", 2)[0]);
  }

  public XcapDiff.Element toChange(String selector) {
    XmlElement root = XmlElement.root(NAMESPACE.name("GKTPs"));
    for (TrafficKey.Purpose purpose : PURPOSES) {
      List<Entry> listed = entries.stream().filter(entry -> entry.purpose() == purpose).toList();
      if (!listed.isEmpty()) {
        XmlElement list = root.add(purpose + "-GKTPs");
        for (Entry entry : listed) {
          XmlElement element =
              list.add("GKTP")
                  .setAttribute("id", entry.id())
                  .setText(HexFormat.of().formatHex(entry.message()));
          if (entry.pending()) {
            element.setAttribute(PENDING, "true");
          }
        }
      }
    }
    return new XcapDiff.Element(selector, entries.isEmpty() ? null : root);
  }

  public static List<GroupKeys> in(SipMessage notify) {
    return XcapDiff.elementsIn(notify).stream()
        .flatMap(
            element ->
                groupOf(element.sel())
                    .map(group -> new GroupKeys(group, entriesIn(element.content())))
                    .stream())
        .toList();
  }

  private static List<Entry> entriesIn(@Nullable XmlElement root) {
    List<Entry> entries = new ArrayList<>();
    for (TrafficKey.Purpose purpose : PURPOSES) {
      Stream.ofNullable(root)
          .flatMap(all -> all.find(purpose + "-GKTPs").stream())
          .flatMap(list -> list.children(NAMESPACE.name("GKTP")).stream())
          .forEach(
              element ->
                  entries.add(
                      new Entry(
                          purpose,
                          requireNonNullElse(element.attribute("id"), ""),
                          "true".equals(element.attributes().get(PENDING)),
                          octets(element.text()))));
    }
    return entries;
  }

  private static byte[] octets(String hex) {
    try {
      return HexFormat.of().parseHex(hex.strip());
    } catch (IllegalArgumentException e) {
      throw new KeyException(KeyException.Fault.MALFORMED, "a GKTP is not hex");
    }
  }

  private static Optional<McpttId> decoded(String segment) {
    try {
      return McpttId.parse(Percent.decode(segment));
    } catch (IllegalArgumentException brokenEscape) {
      return Optional.empty();
    }
  }
}
