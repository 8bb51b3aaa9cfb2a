package dev.muster.core.document;

import static java.util.Objects.requireNonNull;

import dev.muster.core.McService;
import dev.muster.core.catalogue.Scalar;
import dev.muster.core.configuration.ServiceSchema;
import dev.muster.core.configuration.UeSchemas;
import dev.muster.core.group.GroupSchema;
import dev.muster.core.profile.ProfileFormat;
import dev.muster.core.profile.ProfileSchema;
import dev.muster.core.schema.Schema;
import dev.muster.core.schema.SimpleType;
import dev.muster.core.schema.Vocabulary;
import dev.muster.core.xml.Namespace;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import javax.xml.namespace.QName;

/** The configuration documents of TS 24.484, each an XCAP application usage. */
public enum DocumentKind {
  USER_PROFILE("user profile", "user-profile", Namespace.USER_PROFILE, "mcptt-user-profile"),
  UE_INITIAL(
      "UE initial configuration",
      "ue-init-config",
      Namespace.UE_INITIAL,
      "mcptt-UE-initial-configuration"),
  UE("UE configuration", "ue-config", Namespace.UE, "mcptt-UE-configuration"),
  SERVICE(
      "service configuration", "service-config", Namespace.SERVICE, "service-configuration-info"),
  /** Of TS 24.481. */
  GROUP(
      "group",
      "org.openmobilealliance.groups",
      "application/vnd.oma.poc.groups+xml",
      Namespace.LIST_SERVICE,
      "group"),
  MCVIDEO_PROFILE(McService.MCVIDEO, Namespace.MCVIDEO_PROFILE),
  MCDATA_PROFILE(McService.MCDATA, Namespace.MCDATA_PROFILE);

  private final String title;
  private final String auid;
  private final String mediaType;
  private final String namespace;
  private final String root;

  DocumentKind(McService service, Namespace namespace) {
    this(
        service.title() + " user profile",
        "org.3gpp." + service.key() + ".user-profile",
        "application/vnd.3gpp." + service.key() + "-user-profile+xml",
        namespace,
        service.key() + "-user-profile");
  }

  DocumentKind(String title, String stem, Namespace namespace, String root) {
    this(
        title,
        "org.3gpp.mcptt." + stem,
        "application/vnd.3gpp.mcptt-" + stem + "+xml",
        namespace,
        root);
  }

  DocumentKind(String title, String auid, String mediaType, Namespace namespace, String root) {
    this.title = title;
    this.auid = auid;
    this.mediaType = mediaType;
    this.namespace = namespace.uri();
    this.root = root;
  }

  public static Optional<DocumentKind> withAuid(String auid) {
    for (DocumentKind kind : values()) {
      if (kind.auid.equals(auid)) {
        return Optional.of(kind);
      }
    }
    return Optional.empty();
  }

  public static DocumentKind profileOf(McService service) {
    return switch (service) {
      case MCPTT -> USER_PROFILE;
      case MCVIDEO -> MCVIDEO_PROFILE;
      case MCDATA -> MCDATA_PROFILE;
    };
  }

  public McService service() {
    return this == MCVIDEO_PROFILE
        ? McService.MCVIDEO
        : this == MCDATA_PROFILE ? McService.MCDATA : McService.MCPTT;
  }

  /** Whether it is the user profile of some service. */
  public boolean isProfile() {
    return this == profileOf(service());
  }

  public String title() {
    return title;
  }

  public String auid() {
    return auid;
  }

  public String mediaType() {
    return mediaType;
  }

  public QName root() {
    return new QName(namespace, root);
  }

  /** The structure that Muster writes. */
  public Schema schema() {
    return schemas().get(0);
  }

  /** The structures that Muster accepts, newest first. */
  List<Schema> schemas() {
    return service() == McService.MCPTT
        ? requireNonNull(Schemas.ALL.get(this))
        : List.of(ProfileFormat.of(service()).schema());
  }

  /** Built on first use. */
  private static final class Schemas {
    static final Map<DocumentKind, List<Schema>> ALL =
        Map.of(
            USER_PROFILE,
            List.of(ProfileSchema.RELEASE_19, ProfileSchema.RELEASE_13),
            UE_INITIAL,
            List.of(new Schema(UeSchemas.initialConfiguration(), ownInitialElements())),
            UE,
            List.of(new Schema(UeSchemas.configuration())),
            SERVICE,
            List.of(new Schema(ServiceSchema.vocabulary())),
            GROUP,
            List.of(GroupSchema.SCHEMA));

    private static Vocabulary ownInitialElements() {
      Vocabulary m = new Vocabulary(Namespace.MUSTER);
      m.global(SimpleType.ANY_URI, "sip-outbound-proxy");
      m.global(SimpleType.STRING, "served-by");
      m.global(
          new SimpleType(
              "a duration like PT12H", text -> Scalar.parseDuration(text.trim()) != null, ""),
          "offline-period");
      return m;
    }
  }
}
