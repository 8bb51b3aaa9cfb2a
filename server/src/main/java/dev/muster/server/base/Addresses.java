package dev.muster.server.base;

import dev.muster.core.McpttId;
import dev.muster.core.Percent;
import dev.muster.core.Words;
import dev.muster.protocol.sip.SipUri;
import java.net.URI;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * Where clients find this system.
 *
 * @param base the HTTP address, without a slash at its end
 */
public record Addresses(String domain, URI base, SipUri sip) {
  public static final String XCAP_ROOT = "/xcap-root";
  public static final String IDMS = "/idms";

  /** What a user or a group can be called. */
  public static final Pattern NAME = Pattern.compile("[\\p{L}\\p{N}][\\p{L}\\p{N}._+@-]{0,63}");

  /** The user parts of the public service identities. */
  public static final Set<String> SERVICES = Set.of("mcptt", "cms", "gms");

  public String issuer() {
    return base + IDMS;
  }

  public String authorizationEndpoint() {
    return issuer() + "/authorize";
  }

  public String tokenEndpoint() {
    return issuer() + "/token";
  }

  public String xcapRoot() {
    return base + XCAP_ROOT;
  }

  /** The SIP URI of a user, group or service of this domain. */
  public McpttId id(String name) {
    return McpttId.of("sip:" + Percent.encode(name, "+") + "@" + domain);
  }

  /** The same for a text that may be no name. */
  public Optional<McpttId> findId(String name) {
    return NAME.matcher(name).matches()
        ? McpttId.parse("sip:" + Percent.encode(name, "+") + "@" + domain)
        : Optional.empty();
  }

  /** A group's ID from its name here, or from the ID itself. Anything else is refused with 400. */
  public McpttId groupId(String nameOrId) {
    return McpttId.parse(nameOrId)
        .or(() -> findId(nameOrId))
        .orElseThrow(
            () ->
                Refusal.badRequest(
                    "a name has up to 64 letters, digits and . _ + @ -, unlike "
                        + Words.quote(nameOrId)));
  }

  /** The reverse of {@link #groupId}: the name, or the whole ID if no name gives it. */
  public String nameOf(McpttId id) {
    String text = id.toString();
    String name =
        isLocal(id)
            ? Percent.decode(text.substring(text.indexOf(':') + 1, text.lastIndexOf('@')))
            : "";
    return findId(name).equals(Optional.of(id)) ? name : text;
  }

  /** Whether it is of this system's domain. */
  public boolean isLocal(McpttId id) {
    return id.toString().endsWith("@" + domain.toLowerCase(Locale.ROOT));
  }

  public boolean isService(McpttId id) {
    return SERVICES.stream()
        .anyMatch(name -> id.toString().startsWith(name, "sip:".length()) && id(name).equals(id));
  }
}
