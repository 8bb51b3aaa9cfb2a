package dev.muster.server.configuration;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.muster.core.McService;
import dev.muster.core.McpttId;
import dev.muster.core.Words;
import dev.muster.core.document.DocumentKind;
import dev.muster.core.profile.UserProfile;
import dev.muster.core.xml.Namespace;
import dev.muster.core.xml.XmlDocument;
import dev.muster.core.xml.XmlElement;
import dev.muster.core.xml.XmlParser;
import dev.muster.protocol.xcap.DocumentSelector;
import dev.muster.protocol.xcap.DocumentSet;
import dev.muster.server.base.Addresses;
import dev.muster.server.base.Refusal;
import dev.muster.server.identity.Caller;
import dev.muster.server.store.HomeDirectory;
import dev.muster.server.store.Homes;
import dev.muster.server.store.Store;
import dev.muster.server.store.StoredDocument;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Documents that are worked out from the others, and so can only be read. */
final class Listings {
  private static final String CAPABILITIES = "xcap-caps";
  private static final String DIRECTORY = "org.openmobilealliance.xcap-directory";
  private static final String ENABLED_PROFILES = "enabled-profiles.xml";
  private static final Namespace CAPABILITIES_NAMESPACE =
      new Namespace("urn:ietf:params:xml:ns:xcap-caps", "");
  private static final Namespace DIRECTORY_NAMESPACE =
      new Namespace("urn:oma:xml:xdm:xcap-directory", "");

  private final Store store;
  private final Resolver resolver;
  private final Addresses addresses;

  Listings(Store store, Resolver resolver, Addresses addresses) {
    this.store = store;
    this.resolver = resolver;
    this.addresses = addresses;
  }

  record Listing(String mediaType, byte[] content) {
    String etag(DocumentSelector selector) {
      return Defaults.etag(selector + new String(content, UTF_8));
    }
  }

  static boolean isListing(DocumentSelector selector) {
    return switch (selector.auid()) {
      case CAPABILITIES -> selector.isGlobal() && selector.name().equals("index");
      case DIRECTORY -> !selector.isGlobal() && selector.name().equals("directory.xml");
      default ->
          selector.isCollection()
              ? DocumentKind.withAuid(selector.auid())
                  .filter(kind -> kind != DocumentKind.GROUP)
                  .isPresent()
              : selector.name().equals(ENABLED_PROFILES)
                  && selector.auid().equals(DocumentKind.profileOf(selector.service()).auid());
    };
  }

  Listing read(Caller caller, DocumentSelector selector, Homes homes) {
    if (selector.auid().equals(CAPABILITIES)) {
      return listing("application/xcap-caps+xml", capabilities());
    }
    HomeDirectory home = homes.get(selector.xui());
    if (home.user() == null && McpttId.parse(selector.xui()).isPresent()) {
      throw Refusal.notFound("no user has the MCPTT ID " + Words.quote(selector.xui()));
    }
    if (selector.auid().equals(DIRECTORY)) {
      return listing("application/vnd.oma.xcap-directory+xml", directory(home));
    }
    if (!selector.isCollection()) {
      return listing(DocumentSet.MEDIA_TYPE, enabledProfiles(home, selector.service()));
    }
    DocumentKind kind = DocumentKind.withAuid(selector.auid()).orElseThrow();
    List<DocumentSet.Member> members =
        resolver.members(kind, selector, homes).stream()
            .filter(member -> Access.isListed(caller, member.selector()))
            .map(
                member ->
                    new DocumentSet.Member(
                        member.selector().toString(),
                        member.etag(),
                        XmlParser.parse(member.content()).root()))
            .toList();
    return new Listing(DocumentSet.MEDIA_TYPE, new DocumentSet(members).toBytes());
  }

  private static Listing listing(String mediaType, XmlElement root) {
    return new Listing(mediaType, XmlDocument.of(root).toBytes());
  }

  /** RFC 4825 12. */
  private static XmlElement capabilities() {
    XmlElement root = XmlElement.root(CAPABILITIES_NAMESPACE.name("xcap-caps"));
    XmlElement auids = root.add("auids");
    XmlElement namespaces = root.add("namespaces");
    Stream.of(CAPABILITIES, DIRECTORY).forEach(auid -> auids.add("auid").setText(auid));
    Stream.of(
            CAPABILITIES_NAMESPACE, DIRECTORY_NAMESPACE, Namespace.COMMON_POLICY, Namespace.MUSTER)
        .forEach(namespace -> namespaces.add("namespace").setText(namespace.uri()));
    for (DocumentKind kind : DocumentKind.values()) {
      auids.add("auid").setText(kind.auid());
      namespaces.add("namespace").setText(kind.root().getNamespaceURI());
    }
    return root;
  }

  private XmlElement directory(HomeDirectory home) {
    XmlElement root = XmlElement.root(DIRECTORY_NAMESPACE.name("xcap-directory"));
    for (DocumentKind kind : DocumentKind.values()) {
      XmlElement folder = root.add("folder").setAttribute("auid", kind.auid());
      for (StoredDocument document :
          kind == DocumentKind.GROUP ? groupsCreatedIn(home) : home.of(kind)) {
        folder
            .add("entry")
            .setAttribute("uri", addresses.xcapRoot() + "/" + document.selector())
            .setAttribute("etag", document.etag())
            .setAttribute("size", String.valueOf(document.content().length));
      }
    }
    return root;
  }

  private List<StoredDocument> groupsCreatedIn(HomeDirectory home) {
    List<StoredDocument> documents = new ArrayList<>();
    store
        .read(tables -> tables.groups().createdBy(home.xui()))
        .forEach(
            (name, id) ->
                store
                    .homes()
                    .get(id)
                    .of(DocumentKind.GROUP)
                    .forEach(
                        stored ->
                            documents.add(
                                new StoredDocument(
                                    new DocumentSelector(
                                        DocumentKind.GROUP.auid(), home.xui(), name),
                                    stored.etag(),
                                    stored.content()))));
    return documents;
  }

  /** What a user chooses from (TS 23.179 10.1.4.5). */
  private static XmlElement enabledProfiles(HomeDirectory home, McService service) {
    XmlElement root = XmlElement.root(Namespace.MUSTER.name("enabled-profiles"));
    for (UserProfile profile : home.profiles(service)) {
      if (profile.isEnabled()) {
        root.add("profile")
            .setAttribute("index", String.valueOf(profile.index()))
            .setAttribute("name", profile.name())
            .setAttribute("pre-selected", String.valueOf(profile.isPreSelected()))
            .setAttribute(
                "sel",
                DocumentSelector.profile(service, McpttId.of(home.xui()), profile.index())
                    .toString());
      }
    }
    return root;
  }
}
