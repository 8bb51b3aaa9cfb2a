package dev.muster.server.configuration;

import dev.muster.core.Secrets;
import dev.muster.core.document.DocumentKind;
import dev.muster.core.xml.XmlElement;
import dev.muster.core.xml.XmlParser;
import dev.muster.core.xml.XmlWriter;
import dev.muster.protocol.mcptt.XcapDiff;
import dev.muster.protocol.sip.Body;
import dev.muster.protocol.xcap.DocumentSelector;
import dev.muster.protocol.xcap.NodeSelector;
import dev.muster.protocol.xcap.XcapUri;
import dev.muster.server.groups.GroupAccess;
import dev.muster.server.identity.Caller;
import dev.muster.server.sip.Watch;
import dev.muster.server.store.Homes;
import dev.muster.server.store.StoredDocument;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * What one subscriber was last told of its resources. Each NOTIFY goes from there to the present,
 * so ETags chain without a gap however many changes it merges.
 */
final class DocumentWatch extends Watch {
  /** An entry of the resource list, as given and as understood. */
  record Resource(String sel, DocumentKind kind, XcapUri uri) {}

  private final XcapDiffPackage owner;
  private final Resolver resolver;
  private final String xcapRoot;
  private final Caller subscriber;
  private final List<Resource> resources;
  private final Map<String, String> toldNodes = new HashMap<>();
  private Map<String, String> toldEtags = Map.of();

  DocumentWatch(
      XcapDiffPackage owner,
      Resolver resolver,
      String xcapRoot,
      Caller subscriber,
      List<Resource> resources) {
    this.owner = owner;
    this.resolver = resolver;
    this.xcapRoot = xcapRoot;
    this.subscriber = subscriber;
    this.resources = resources;
  }

  /** The homes that its documents, their defaults and the right to read them depend on. */
  Set<String> xuis() {
    Set<String> xuis = new HashSet<>(Set.of(subscriber.user().id().toString()));
    for (Resource resource : resources) {
      xuis.add(resource.uri().document().home());
      if (!resource.kind().isProfile() && resource.kind() != DocumentKind.GROUP) {
        xuis.add(DocumentSelector.GLOBAL);
      }
    }
    return xuis;
  }

  @Override
  protected Optional<Body> report(boolean full) {
    Homes homes = owner::home;
    Caller caller = subscriber.in(homes).orElseThrow(subscriber::notYours);
    List<XcapDiff.Change> changes = new ArrayList<>();
    Map<String, String> etags = new LinkedHashMap<>();
    for (Resource resource : resources) {
      DocumentSelector selector = resource.uri().document();
      NodeSelector node = resource.uri().node();
      Access.checkRead(caller, selector, homes);
      if (selector.isCollection()) {
        resolver.members(resource.kind(), selector, homes).stream()
            .filter(member -> Access.isListed(caller, member.selector()))
            .forEach(member -> etags.put(member.selector().toString(), member.etag()));
        continue;
      }
      Optional<StoredDocument> document = resolver.find(resource.kind(), selector, homes);
      if (resource.kind() == DocumentKind.GROUP) {
        // To one who is no longer a member, the group is gone.
        document =
            document
                .filter(found -> GroupAccess.canSee(caller, found.group()))
                .map(
                    found ->
                        node == null
                            ? found
                            : new StoredDocument(
                                selector, found.etag(), GroupAccess.content(caller, found)));
      }
      if (node == null) {
        document.ifPresent(found -> etags.put(resource.sel(), found.etag()));
      } else {
        nodeChange(resource.sel(), node, document, full).ifPresent(changes::add);
      }
    }
    changes.addAll(0, documentChanges(full ? Map.of() : toldEtags, etags));
    toldEtags = etags;
    return changes.isEmpty() && !full
        ? Optional.empty()
        : Optional.of(new XcapDiff(xcapRoot, changes).toBody());
  }

  private static List<XcapDiff.Change> documentChanges(
      Map<String, String> before, Map<String, String> after) {
    return Stream.concat(after.keySet().stream(), before.keySet().stream())
        .distinct()
        .filter(sel -> !Objects.equals(before.get(sel), after.get(sel)))
        .<XcapDiff.Change>map(sel -> new XcapDiff.Document(sel, before.get(sel), after.get(sel)))
        .toList();
  }

  private Optional<XcapDiff.Change> nodeChange(
      String sel, NodeSelector node, Optional<StoredDocument> document, boolean full) {
    Optional<XmlElement> root = document.map(found -> XmlParser.parse(found.content()).root());
    XcapDiff.Change change;
    Optional<String> content;
    if (node.target() == NodeSelector.Target.ATTRIBUTE) {
      content = root.flatMap(node::attributeValue);
      change = new XcapDiff.Attribute(sel, content.orElse(null));
    } else {
      Optional<XmlElement> element = root.flatMap(node::element);
      content = element.map(XmlWriter::write);
      change = new XcapDiff.Element(sel, element.orElse(null));
    }
    String digest = content.map(Secrets::digest).orElse("");
    boolean differs = !digest.equals(toldNodes.put(sel, digest));
    return (full ? content.isPresent() : differs) ? Optional.of(change) : Optional.empty();
  }

  @Override
  protected void release() {
    owner.release(this);
  }
}
