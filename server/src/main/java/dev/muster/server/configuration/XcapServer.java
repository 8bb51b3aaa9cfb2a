package dev.muster.server.configuration;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.muster.core.Words;
import dev.muster.core.document.DocumentKind;
import dev.muster.core.xml.InvalidDocumentException;
import dev.muster.protocol.mcptt.Mcptt;
import dev.muster.protocol.xcap.DocumentSelector;
import dev.muster.protocol.xcap.NodeOperations;
import dev.muster.protocol.xcap.NodeSelector;
import dev.muster.protocol.xcap.XcapError;
import dev.muster.protocol.xcap.XcapUri;
import dev.muster.server.base.Addresses;
import dev.muster.server.base.Limits;
import dev.muster.server.base.Refusal;
import dev.muster.server.groups.GroupAccess;
import dev.muster.server.groups.GroupRules;
import dev.muster.server.http.Call;
import dev.muster.server.http.Endpoints;
import dev.muster.server.http.Precondition;
import dev.muster.server.http.Reply;
import dev.muster.server.identity.Authenticator;
import dev.muster.server.identity.Caller;
import dev.muster.server.store.HomeDirectory;
import dev.muster.server.store.Homes;
import dev.muster.server.store.Store;
import dev.muster.server.store.StoredDocument;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** XCAP over HTTP (RFC 4825 8). A cached document is served on the event loop; the rest waits. */
public final class XcapServer {
  private static final String PREFIX = Addresses.XCAP_ROOT + "/";

  private final Store store;
  private final Authenticator authenticator;
  private final Resolver resolver;
  private final Listings listings;
  private final Documents documents;
  private final Endpoints endpoints;
  private final Limits limits;
  private final Counter reads;
  private final Fetches fetches;
  private final Supplier<List<String>> nodes;

  public XcapServer(
      Store store,
      Authenticator authenticator,
      Resolver resolver,
      Documents documents,
      Fetches fetches,
      Addresses addresses,
      Supplier<List<String>> nodes,
      Endpoints endpoints,
      Limits limits,
      MeterRegistry meters) {
    this.nodes = nodes;
    this.limits = limits;
    this.fetches = fetches;
    this.store = store;
    this.authenticator = authenticator;
    this.resolver = resolver;
    this.listings = new Listings(store, resolver, addresses);
    this.documents = documents;
    this.endpoints = endpoints;
    this.reads = meters.counter("muster.xcap.reads");
  }

  public static boolean serves(String path) {
    return path.startsWith(PREFIX);
  }

  public void handle(HttpServerRequest request) {
    try {
      XcapUri uri = address(request.path().substring(PREFIX.length()), request.query());
      HttpMethod method = request.method();
      if (method.equals(HttpMethod.GET) || method.equals(HttpMethod.HEAD)) {
        if (!servedFromCache(request, uri)) {
          endpoints.serve(request, Map.of(), call -> get(uri, call.headers(), store.homes()));
        }
      } else if (isReadOnly(uri)) {
        throw new Refusal(405, "this can only be read", Map.of("Allow", "GET, HEAD"));
      } else if (method.equals(HttpMethod.PUT) || method.equals(HttpMethod.DELETE)) {
        // Nobody without a token gets to fill our memory with a body.
        String authorization = request.getHeader(HttpHeaders.AUTHORIZATION);
        authenticator.check(authorization);
        endpoints
            .upTo(limits.bytesOf(kind(uri.document())))
            .serve(request, Map.of(), call -> write(uri, call));
      } else {
        throw new Refusal(
            405, "XCAP takes GET, PUT and DELETE", Map.of("Allow", "GET, HEAD, PUT, DELETE"));
      }
    } catch (RuntimeException e) {
      endpoints.refuse(request, e);
    }
  }

  private boolean servedFromCache(HttpServerRequest request, XcapUri uri) {
    if (uri.node() != null || Listings.isListing(uri.document()) || isGroup(uri)) {
      return false;
    }
    try {
      get(uri, request.headers(), store.cachedHomes()).sendTo(request.response());
      return true;
    } catch (Homes.NotCached e) {
      return false;
    }
  }

  private static XcapUri address(String path, @Nullable String query) {
    try {
      return XcapUri.parse(path, query)
          .orElseThrow(
              () -> Refusal.notFound("an XCAP path is AUID/users/XUI/NAME or AUID/global/NAME"));
    } catch (IllegalArgumentException e) {
      throw Refusal.badRequest(String.valueOf(e.getMessage()));
    }
  }

  private static boolean isGroup(XcapUri uri) {
    return uri.document().auid().equals(DocumentKind.GROUP.auid());
  }

  private static boolean isReadOnly(XcapUri uri) {
    return Listings.isListing(uri.document())
        || (uri.node() != null && uri.node().target() == NodeSelector.Target.NAMESPACES);
  }

  private Reply get(XcapUri uri, MultiMap headers, Homes homes) {
    DocumentSelector selector = uri.document();
    if (Access.isPublic(selector)) {
      StoredDocument document = find(selector, homes);
      Reply reply =
          answer(uri, headers, kind(selector).mediaType(), document.content(), document.etag());
      List<String> all = nodes.get();
      return all.isEmpty() ? reply : reply.with(Mcptt.NODES_HEADER, String.join(", ", all));
    }
    Caller caller = authenticator.bearer(headers.get(HttpHeaders.AUTHORIZATION), homes);
    Access.checkRead(caller, selector, homes);
    if (Listings.isListing(selector)) {
      // One revision, both for the listing and for the note of what it held.
      HomeDirectory home = homes.get(selector.xui());
      Listings.Listing listing =
          listings.read(caller, selector, xui -> xui.equals(home.xui()) ? home : homes.get(xui));
      if (selector.isCollection()) {
        home.of(kind(selector)).forEach(document -> noteFetch(caller, uri, document));
      }
      return answer(uri, headers, listing.mediaType(), listing.content(), listing.etag(selector));
    }
    StoredDocument document =
        isGroup(uri) && !selector.isGlobal()
            ? resolver
                .find(
                    DocumentKind.GROUP,
                    store.read(tables -> GroupRules.canonical(selector, tables)),
                    homes)
                .orElseThrow(() -> missing(selector))
            : find(selector, homes);
    Reply reply =
        answer(
            uri,
            headers,
            kind(selector).mediaType(),
            isGroup(uri) ? GroupAccess.content(caller, document) : document.content(),
            document.etag());
    noteFetch(caller, uri, document);
    return reply;
  }

  private StoredDocument find(DocumentSelector selector, Homes homes) {
    return resolver.find(kind(selector), selector, homes).orElseThrow(() -> missing(selector));
  }

  private void noteFetch(Caller caller, XcapUri uri, StoredDocument document) {
    if (uri.node() == null && (isGroup(uri) || Access.isOwn(caller, document.selector()))) {
      fetches.note(caller, document);
    }
  }

  private Reply answer(XcapUri uri, MultiMap headers, String type, byte[] content, String etag) {
    NodeSelector node = uri.node();
    Reply reply =
        node == null
            ? Reply.of(200, type, content)
            : Reply.of(
                200,
                node.target().mediaType(),
                NodeOperations.get(content, node).orElseThrow(XcapServer::noNode).getBytes(UTF_8));
    reads.increment();
    return (Precondition.of(headers).isNotModified(etag) ? Reply.empty(304) : reply)
        .with(Map.of("ETag", '"' + etag + '"', "Cache-Control", "no-cache"));
  }

  private Reply write(XcapUri uri, Call call) {
    Caller caller = authenticator.bearer(call.header("Authorization"), store.homes());
    DocumentKind kind = kind(uri.document());
    NodeSelector node = uri.node();
    boolean put = call.method().equals("PUT");
    AtomicBoolean newNode = new AtomicBoolean();
    Documents.Edit edit =
        (current, homes) -> {
          if (!put) {
            return node == null ? null : withoutNode(current, node);
          }
          call.requireType(node == null ? kind.mediaType() : node.target().mediaType());
          if (node == null) {
            return call.body();
          }
          if (current == null) {
            throw new InvalidDocumentException(
                InvalidDocumentException.Condition.NO_PARENT, 0, "the document does not exist");
          }
          newNode.set(NodeOperations.get(current.content(), node).isEmpty());
          return NodeOperations.put(current.content(), node, call.body());
        };
    try {
      Documents.Written written =
          documents.write(caller, kind, uri.document(), call.precondition(), edit);
      Optional.ofNullable(written.document())
          .ifPresent(document -> noteFetch(caller, uri, document));
      boolean created = node == null ? written.created() : newNode.get();
      Reply reply = Reply.empty(created ? 201 : 200).withWarnings(written.warnings());
      return written.document() == null ? reply : reply.withEtag(written.document().etag());
    } catch (InvalidDocumentException e) {
      return Reply.of(409, XcapError.MEDIA_TYPE, XcapError.write(e));
    }
  }

  private static byte[] withoutNode(@Nullable StoredDocument current, NodeSelector node) {
    return Optional.ofNullable(current)
        .flatMap(document -> NodeOperations.delete(document.content(), node))
        .orElseThrow(XcapServer::noNode);
  }

  static DocumentKind kind(DocumentSelector selector) {
    return DocumentKind.withAuid(selector.auid())
        .orElseThrow(
            () -> Refusal.notFound("invalid application id used: " + Words.quote(selector.auid())));
  }

  private static Refusal missing(DocumentSelector selector) {
    return Refusal.notFound("there is no document " + selector);
  }

  private static Refusal noNode() {
    return Refusal.notFound("the node selector matches nothing, or more than one node");
  }
}
