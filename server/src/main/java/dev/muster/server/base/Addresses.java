package dev.muster.server.base;

import dev.muster.core.McpttId;
import dev.muster.core.Percent;
import dev.muster.protocol.sip.SipUri;
import java.net.URI;
import java.util.Set;

/**
 * Where clients find this system.
 *
 * @param base the HTTP address, without a slash at its end
 */
public record Addresses(String domain, URI base, SipUri sip) {
  public static final String XCAP_ROOT = "/xcap-root";
  public static final String IDMS = "/idms";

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

  public boolean isService(McpttId id) {
    return SERVICES.stream().map(this::id).anyMatch(id::equals);
  }
}
