package dev.muster.server.configuration;

import static java.util.Objects.requireNonNull;

import dev.muster.core.McService;
import dev.muster.core.Words;
import dev.muster.core.document.DocumentKind;
import dev.muster.protocol.mcptt.ResourceList;
import dev.muster.protocol.mcptt.XcapDiff;
import dev.muster.protocol.sip.HeaderValue;
import dev.muster.protocol.sip.SipRefusal;
import dev.muster.protocol.sip.SipRequest;
import dev.muster.protocol.xcap.DocumentSelector;
import dev.muster.protocol.xcap.XcapUri;
import dev.muster.server.base.Addresses;
import dev.muster.server.groups.GroupAccess;
import dev.muster.server.identity.Caller;
import dev.muster.server.sip.EventPackage;
import dev.muster.server.sip.Watch;
import dev.muster.server.store.Commit;
import dev.muster.server.store.HomeDirectory;
import dev.muster.server.store.Homes;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** The xcap-diff event package (RFC 5875, TS 24.484 6.3.13). */
public final class XcapDiffPackage implements EventPackage {
  private static final int MAX_RESOURCES = 256;

  private final Resolver resolver;
  private final Addresses addresses;
  private final Map<String, Followed> followed = new HashMap<>();

  public XcapDiffPackage(Resolver resolver, Addresses addresses) {
    this.resolver = resolver;
    this.addresses = addresses;
  }

  /** A home that somebody subscribes to. It is held here, so notifying needs no database. */
  private static final class Followed {
    final Set<DocumentWatch> watches = new LinkedHashSet<>();
    HomeDirectory home;

    Followed(HomeDirectory home) {
      this.home = home;
    }
  }

  @Override
  public String event() {
    return XcapDiff.EVENT;
  }

  @Override
  public String mediaType() {
    return XcapDiff.MEDIA_TYPE;
  }

  @Override
  public Optional<Watch> watch(Caller caller, SipRequest request, Homes homes) {
    return ResourceList.in(request)
        .map(ResourceList::uris)
        .or(() -> direct(caller, request))
        .map(uris -> watch(caller, uris, homes));
  }

  /** The direct form names an application usage in the Request-URI and has no list. */
  private static Optional<List<String>> direct(Caller caller, SipRequest request) {
    return HeaderValue.parse(request.uri().replace('?', ';'))
        .parameter("auid")
        .map(
            auid ->
                new DocumentSelector(
                    auid,
                    auid.equals(DocumentKind.SERVICE.auid())
                        ? DocumentSelector.GLOBAL
                        : caller
                            .user()
                            .id(
                                DocumentKind.withAuid(auid)
                                    .map(DocumentKind::service)
                                    .orElse(McService.MCPTT))
                            .toString(),
                    ""))
        .map(own -> List.of(own.toString()));
  }

  private Watch watch(Caller caller, List<String> uris, Homes homes) {
    if (uris.isEmpty() || uris.size() > MAX_RESOURCES) {
      throw new SipRefusal(400, "the list must have from 1 to " + MAX_RESOURCES + " entries");
    }
    List<DocumentWatch.Resource> resources = uris.stream().map(this::resource).toList();
    DocumentWatch watch =
        new DocumentWatch(this, resolver, addresses.xcapRoot(), caller, resources);
    List<HomeDirectory> needed = homes.getAll(watch.xuis());
    for (DocumentWatch.Resource resource : resources) {
      DocumentSelector selector = resource.uri().document();
      Access.checkRead(caller, selector, homes);
      selector.groupId().ifPresent(group -> GroupAccess.checkSubscribe(caller, group, homes));
    }
    for (HomeDirectory home : needed) {
      followed.computeIfAbsent(home.xui(), xui -> new Followed(home)).watches.add(watch);
    }
    return watch;
  }

  private DocumentWatch.Resource resource(String reference) {
    String relative = reference.replaceFirst("^(https?://[^/]+)?(/xcap-root)?/", "");
    try {
      XcapUri uri =
          XcapUri.parse(relative)
              .orElseThrow(() -> new SipRefusal(404, Words.quote(reference) + " is no XCAP path"));
      DocumentSelector selector = uri.document();
      DocumentKind kind = XcapServer.kind(selector);
      if (kind == DocumentKind.GROUP
          ? selector.groupId().isEmpty()
          : Listings.isListing(selector) && !selector.isCollection()) {
        throw new SipRefusal(
            400,
            "subscribe to a group by its ID, and to a collection rather than to a listing of it");
      }
      return new DocumentWatch.Resource(relative, kind, uri);
    } catch (IllegalArgumentException e) {
      throw new SipRefusal(400, String.valueOf(e.getMessage()));
    }
  }

  HomeDirectory home(String xui) {
    return requireNonNull(followed.get(xui)).home;
  }

  void release(DocumentWatch watch) {
    for (String xui : watch.xuis()) {
      Set<DocumentWatch> watches = requireNonNull(followed.get(xui)).watches;
      watches.remove(watch);
      if (watches.isEmpty()) {
        followed.remove(xui);
      }
    }
  }

  public void onCommit(Commit commit) {
    Set<DocumentWatch> affected = new LinkedHashSet<>();
    for (HomeDirectory home : commit.homes()) {
      Followed entry = followed.get(home.xui());
      if (entry != null) {
        entry.home = home;
        affected.addAll(entry.watches);
      }
    }
    affected.forEach(DocumentWatch::changed);
  }
}
