package dev.muster.protocol.sip;

import dev.muster.core.McpttId;
import dev.muster.core.Words;
import java.util.Map;

/** The URI and parameters of From, To, Contact, Route or P-Asserted-Identity (RFC 3261 20.10). */
public record NameAddress(String uri, Map<String, String> parameters) {
  public static NameAddress parse(String text) {
    HeaderValue parsed = HeaderValue.parse(text);
    String value = parsed.value();
    int open = value.lastIndexOf('<');
    String uri =
        open >= 0 && value.endsWith(">") ? value.substring(open + 1, value.length() - 1) : value;
    if (uri.indexOf(':') < 1 || uri.chars().anyMatch(c -> c <= ' ' || c == '<' || c == '"')) {
      throw new SipRefusal(400, Words.quote(text) + " is not an address");
    }
    return new NameAddress(uri, parsed.parameters());
  }

  /** Empty outside a dialog. */
  public String tag() {
    return parameters.getOrDefault("tag", "");
  }

  /** The URI in a spelling that is the same for equal identities. */
  public String identity() {
    return McpttId.parse(uri).map(McpttId::toString).orElse(uri);
  }
}
