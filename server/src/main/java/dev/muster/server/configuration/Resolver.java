package dev.muster.server.configuration;

import dev.muster.core.McService;
import dev.muster.core.McpttId;
import dev.muster.core.configuration.ServiceConfiguration;
import dev.muster.core.configuration.UeInitialConfiguration;
import dev.muster.core.document.DocumentKind;
import dev.muster.core.xml.XmlParser;
import dev.muster.protocol.xcap.DocumentSelector;
import dev.muster.server.store.HomeDirectory;
import dev.muster.server.store.Homes;
import dev.muster.server.store.StoredDocument;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds what is served at an address: a stored document, an alias of one, or a default. */
public final class Resolver {
  private static final Set<String> PROFILE_ALIASES =
      Stream.of(McService.values())
          .flatMap(
              service ->
                  Stream.of("", ".xml").map(ending -> service.key() + "-user-profile" + ending))
          .collect(Collectors.toUnmodifiableSet());
  private static final String USERS_UE_CONFIGURATION = "mcptt-ue-configuration.xml";

  private final Defaults defaults;

  public Resolver(Defaults defaults) {
    this.defaults = defaults;
  }

  /** The address without its alias. A name with no index means 0, or else the pre-selected one. */
  static DocumentSelector canonical(DocumentSelector selector, Homes homes) {
    if (!PROFILE_ALIASES.contains(selector.name())
        || !selector.auid().equals(DocumentKind.profileOf(selector.service()).auid())) {
      return selector;
    }
    HomeDirectory home = homes.get(selector.xui());
    return home.profiles(selector.service()).stream()
        .filter(profile -> profile.index() == 0 || profile.isPreSelected())
        .findFirst()
        .map(
            profile ->
                DocumentSelector.profile(
                    profile.service(), McpttId.of(home.xui()), profile.index()))
        .orElse(selector);
  }

  public Optional<StoredDocument> find(DocumentKind kind, DocumentSelector selector, Homes homes) {
    return homes
        .get(selector.home())
        .find(canonical(selector, homes))
        .map(stored -> defaults.served(kind, stored))
        .or(() -> fallback(kind, selector, homes).map(source -> derived(source, selector)));
  }

  private Optional<StoredDocument> fallback(
      DocumentKind kind, DocumentSelector selector, Homes homes) {
    if (kind.isProfile() || kind == DocumentKind.GROUP) {
      return Optional.empty();
    }
    DocumentSelector master = Defaults.master(kind);
    boolean forUe =
        !selector.isGlobal()
            && (selector.name().startsWith("urn:")
                || selector.name().equals(USERS_UE_CONFIGURATION));
    boolean forOrganization =
        selector.organization().isPresent() && selector.name().endsWith("/" + master.name());
    if (!selector.equals(master) && !(kind == DocumentKind.SERVICE ? forOrganization : forUe)) {
      return Optional.empty();
    }
    return homes
        .get(selector.xui())
        .find(selector.named(USERS_UE_CONFIGURATION))
        .or(() -> Optional.of(defaults.master(kind, homes)));
  }

  /** Some clients tell documents apart by ETag, so each copy has its own. */
  private static StoredDocument derived(StoredDocument source, DocumentSelector selector) {
    return source.selector().equals(selector)
        ? source
        : new StoredDocument(selector, Defaults.etag(source.etag() + selector), source.content());
  }

  /** What is served to a UE as its initial configuration. */
  public StoredDocument initialDocument(String ue, Homes homes) {
    return find(
            DocumentKind.UE_INITIAL,
            new DocumentSelector(DocumentKind.UE_INITIAL.auid(), ue, ue),
            homes)
        .orElseThrow();
  }

  public Optional<UeInitialConfiguration.DefaultProfile> defaultProfile(String ue, Homes homes) {
    return UeInitialConfiguration.read(XmlParser.parse(initialDocument(ue, homes).content()).root())
        .defaultProfile();
  }

  /** The service configuration of an organisation, or else the system's. */
  public ServiceConfiguration service(String organization, Homes homes) {
    return homes
        .global()
        .find(serviceOf(organization))
        .orElseGet(() -> defaults.master(DocumentKind.SERVICE, homes))
        .service();
  }

  /** Where an organisation's service configuration stands, or with null the system's. */
  public static DocumentSelector serviceOf(@Nullable String organization) {
    DocumentSelector master = Defaults.master(DocumentKind.SERVICE);
    return organization == null ? master : master.named(organization + "/" + master.name());
  }

  /** The documents of a collection. Where none is stored, the default that stands in for them. */
  public List<StoredDocument> members(DocumentKind kind, DocumentSelector folder, Homes homes) {
    List<StoredDocument> stored =
        homes.get(folder.xui()).of(kind).stream()
            .filter(document -> document.selector().name().startsWith(folder.name()))
            .toList();
    if (!stored.isEmpty() || kind.isProfile()) {
      return stored;
    }
    String usual =
        folder.isGlobal()
            ? Defaults.master(kind).name()
            : folder.xui().startsWith("urn:") ? folder.xui() : USERS_UE_CONFIGURATION;
    return find(kind, folder.named(folder.name() + usual), homes).stream().toList();
  }
}
