package dev.muster.core.profile;

import dev.muster.core.McService;
import dev.muster.core.catalogue.Parameter;
import dev.muster.core.catalogue.Values;
import dev.muster.core.schema.Schema;
import dev.muster.core.xml.Namespace;
import dev.muster.core.xml.XmlElement;
import java.util.List;
import java.util.function.Predicate;
import javax.xml.namespace.QName;

/** What differs between the user profile documents of the three services. */
public record ProfileFormat(McService service, Namespace namespace, List<Parameter<?>> parameters) {
  private static final List<ProfileFormat> ALL =
      List.of(
          new ProfileFormat(McService.MCPTT, Namespace.USER_PROFILE, ProfileCatalogue.all()),
          new ProfileFormat(
              McService.MCVIDEO, Namespace.MCVIDEO_PROFILE, ServiceCatalogues.video()),
          new ProfileFormat(McService.MCDATA, Namespace.MCDATA_PROFILE, ServiceCatalogues.data()));

  public static ProfileFormat of(McService service) {
    return first(one -> one.service == service);
  }

  /** By the namespace of its root. Any other document counts as MCPTT's. */
  public static ProfileFormat of(XmlElement root) {
    return first(one -> one.namespace.uri().equals(root.name().getNamespaceURI()));
  }

  /** The values begin with the ID, whose key names the service. */
  static ProfileFormat of(Values values) {
    String id = values.first().key();
    return first(one -> one.parameters.get(0).key().equals(id));
  }

  private static ProfileFormat first(Predicate<ProfileFormat> fits) {
    for (ProfileFormat format : ALL) {
      if (fits.test(format)) {
        return format;
      }
    }
    return ALL.get(0);
  }

  /** The parameters of all services, for a key that may be of any. */
  public static List<Parameter<?>> everyParameter() {
    return ALL.stream().flatMap(format -> format.parameters.stream()).toList();
  }

  /** The structure that Muster writes. */
  public Schema schema() {
    return switch (service) {
      case MCPTT -> ProfileSchema.RELEASE_19;
      case MCVIDEO -> VideoProfileSchema.SCHEMA;
      case MCDATA -> DataProfileSchema.SCHEMA;
    };
  }

  QName root() {
    return namespace.name(service.key() + "-user-profile");
  }

  QName userId() {
    return namespace.name(service.title() + "UserID");
  }

  /** The element that tells a device of one partner system. */
  public QName partner() {
    return namespace.name("MigratablePartner" + service.title() + "SystemInfo");
  }

  QName partnerId() {
    return namespace.name("Partner" + service.title() + "SystemId");
  }

  List<Parameter<?>> rights() {
    return parameters.stream().filter(parameter -> parameter.key().startsWith("allow-")).toList();
  }
}
