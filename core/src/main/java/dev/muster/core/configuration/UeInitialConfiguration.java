package dev.muster.core.configuration;

import static java.util.Objects.requireNonNullElse;

import dev.muster.core.McpttId;
import dev.muster.core.catalogue.Scalar;
import dev.muster.core.xml.Namespace;
import dev.muster.core.xml.XmlElement;
import java.time.Duration;
import java.util.Optional;

/**
 * The addresses that a UE needs to reach its system (TS 23.280 table A.6-1). Each is empty where
 * the document gives none.
 *
 * @param sipOutboundProxy where to send SIP; Muster's own, since the standard leaves it to the IMS
 * @param defaultProfile what the UE uses while no user is signed in
 * @param offlinePeriod how long after its last contact a user can sign in on it; Muster's own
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
    String sipOutboundProxy,
    Optional<DefaultProfile> defaultProfile,
    Optional<Duration> offlinePeriod) {

  /** TS 24.484 7.2.2.1. */
  public record DefaultProfile(McpttId user, int index) {}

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
        own(root, "sip-outbound-proxy").orElse(""),
        root.find("Default-user-profile").flatMap(UeInitialConfiguration::defaultProfile),
        own(root, "offline-period").map(Scalar::parseDuration));
  }

  private static Optional<String> own(XmlElement root, String name) {
    return root.descendants(Namespace.MUSTER.name(name)).stream()
        .map(element -> element.text().trim())
        .findFirst();
  }

  private static Optional<DefaultProfile> defaultProfile(XmlElement element) {
    String index = String.valueOf(element.attribute("user-profile-index")).trim();
    return McpttId.parse(String.valueOf(element.attribute("User-ID")))
        .filter(user -> index.matches("\\+?\\d{1,9}"))
        .map(user -> new DefaultProfile(user, Integer.parseInt(index)));
  }

  private static String text(XmlElement root, String... path) {
    return root.find(path).map(element -> element.text().trim()).orElse("");
  }
}
