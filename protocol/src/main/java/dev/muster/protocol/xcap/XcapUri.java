package dev.muster.protocol.xcap;

import dev.muster.core.McpttId;
import dev.muster.core.Percent;
import dev.muster.core.Words;
import dev.muster.core.document.DocumentKind;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A document, and perhaps a node in it (RFC 4825 6). */
public record XcapUri(DocumentSelector document, @Nullable NodeSelector node) {
  private static final int MAX_NAME_LENGTH = 512;

  /**
   * Reads what follows the XCAP root, still percent-encoded.
   *
   * @return empty if the path is not in the tree of RFC 4825 6.2
   * @throws IllegalArgumentException on bad syntax
   */
  public static Optional<XcapUri> parse(String path, @Nullable String query) {
    List<String> segments = Arrays.asList(path.split("/", -1));
    int end = 0;
    while (end < segments.size() && !Percent.decode(segments.get(end)).equals("~~")) {
      end++;
    }
    boolean global = end > 2 && segments.get(1).equals("global");
    if (!global && !(end > 3 && segments.get(1).equals("users") && !segments.get(2).isEmpty())) {
      return Optional.empty();
    }
    DocumentSelector document =
        new DocumentSelector(
            Percent.decode(segments.get(0)),
            global ? DocumentSelector.GLOBAL : xui(segments.get(2)),
            name(Percent.decode(String.join("/", segments.subList(global ? 2 : 3, end)))));
    // Some clients leave out the "ID".
    if (global
        && end == 4
        && segments.get(2).matches("byGroup(ID)?")
        && document.auid().equals(DocumentKind.GROUP.auid())) {
      document = McpttId.parse(xui(segments.get(3))).map(DocumentSelector::group).orElse(document);
    }
    if (end == segments.size()) {
      return Optional.of(new XcapUri(document, null));
    }
    String steps = Percent.decode(String.join("/", segments.subList(end + 1, segments.size())));
    return Optional.of(
        new XcapUri(
            document, NodeSelector.parse(steps, query == null ? "" : Percent.decode(query))));
  }

  /** Reads a reference that may have a query, such as an entry of a subscription. */
  public static Optional<XcapUri> parse(String reference) {
    String[] parts = reference.split("\\?", 2);
    return parse(parts[0], parts.length == 2 ? parts[1] : null);
  }

  /** TS 24.484 puts {@code sip:} before a UE ID, and some clients do not. */
  private static String xui(String segment) {
    String text = Percent.decode(segment);
    if (text.regionMatches(true, 0, "sip:urn:", 0, 8)) {
      return name(text.substring(4));
    }
    return McpttId.parse(text)
        .or(() -> McpttId.parse(segment))
        .map(McpttId::toString)
        .orElseGet(() -> name(text));
  }

  private static String name(String text) {
    if (text.length() > MAX_NAME_LENGTH || text.chars().anyMatch(Character::isISOControl)) {
      throw new IllegalArgumentException(Words.quote(text) + " cannot be part of an XCAP path");
    }
    return text.regionMatches(true, 0, "urn:", 0, 4) ? text.toLowerCase(Locale.ROOT) : text;
  }
}
