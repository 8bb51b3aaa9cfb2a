package dev.muster.core.configuration;

import static java.util.Objects.requireNonNullElse;

import dev.muster.core.xml.Namespace;
import dev.muster.core.xml.XmlElement;

/**
 * The addresses that a UE needs to reach its system (TS 23.280 table A.6-1). Each is empty where
 * the document gives none.
 *
 * @param sipOutboundProxy where to send SIP; Muster's own, since the standard leaves it to the IMS
 */
public record UeInitialConfiguration(
    String domain,
    String authorizationEndpoint,
    String tokenEndpoint,
    String cms,
    String kms,
    String cmsXcapRoot,
    String gmsXcapRoot,
    String mcpttServer,
    String sipOutboundProxy) {

  public static UeInitialConfiguration read(XmlElement root) {
    return new UeInitialConfiguration(
        requireNonNullElse(root.attribute("domain"), "").trim(),
        text(root, "on-network", "App-Server-Info", "idms-auth-endpoint"),
        text(root, "on-network", "App-Server-Info", "idms-token-endpoint"),
        text(root, "on-network", "App-Server-Info", "cms"),
        text(root, "on-network", "App-Server-Info", "kms"),
        text(root, "on-network", "CMS-XCAP-root-URI"),
        text(root, "on-network", "GMS-XCAP-root-URI"),
        text(root, "on-network", "anyExt", "MCPTT-Service-Details", "Server-URI"),
        root.descendants(Namespace.MUSTER.name("sip-outbound-proxy")).stream()
            .map(element -> element.text().trim())
            .findFirst()
            .orElse(""));
  }

  private static String text(XmlElement root, String... path) {
    return root.find(path).map(element -> element.text().trim()).orElse("");
  }
}
