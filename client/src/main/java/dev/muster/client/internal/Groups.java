package dev.muster.client.internal;

import static java.util.Objects.requireNonNull;

import dev.muster.client.MusterException;
import dev.muster.core.McpttId;
import dev.muster.core.catalogue.Values;
import dev.muster.core.configuration.UeInitialConfiguration;
import dev.muster.core.group.Group;
import dev.muster.core.group.GroupXml;
import dev.muster.core.profile.EntryFields;
import dev.muster.core.profile.Fallbacks;
import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.core.profile.UserProfile;
import dev.muster.core.xml.InvalidDocumentException;
import dev.muster.protocol.mcptt.Mcptt;
import dev.muster.protocol.mcptt.XcapDiff;
import dev.muster.protocol.sip.SipRequest;
import dev.muster.protocol.xcap.DocumentSelector;
import dev.muster.protocol.xcap.DocumentSet;
import dev.muster.protocol.xcap.XcapUri;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The group management client: the groups of the active profile, and the off-network groups of all
 * (TS 24.481 6.3). Not thread-safe.
 */
final class Groups {
  private static final Logger LOG = LoggerFactory.getLogger(Groups.class);
  private static final int PER_SUBSCRIPTION = 256;

  /** Where a profile's entry says that a group is. */
  private record Source(String xcapRoot, String tokenEndpoint) {}

  /** One from the device's cache has no source yet. */
  private record Revision(@Nullable Source source, String etag, byte[] document, Group group) {}

  private final Http http;
  private final TokenKeeper tokens;
  private final Map<McpttId, Revision> held = new HashMap<>();
  private final List<SipSession.Subscription> subscriptions = new ArrayList<>();
  private Map<McpttId, Source> listed = Map.of();
  private Source home = new Source("", "");
  private @Nullable Connection followedOn;
  private boolean stale;

  Groups(Http http, TokenKeeper tokens) {
    this.http = http;
    this.tokens = tokens;
  }

  /** A group that does not exist or has not admitted the user is left out. */
  Map<McpttId, Group> all() {
    return held.entrySet().stream()
        .collect(
            Collectors.toUnmodifiableMap(Map.Entry::getKey, entry -> entry.getValue().group()));
  }

  void restore(List<DocumentSet.Member> members) {
    for (DocumentSet.Member member : members) {
      byte[] document = Documents.bytes(member);
      Group group = GroupXml.parse(document);
      held.put(group.id(), new Revision(null, member.etag(), document, group));
    }
  }

  Stream<DocumentSet.Member> members() {
    return held.entrySet().stream()
        .map(
            entry ->
                Documents.member(
                    DocumentSelector.group(entry.getKey()),
                    entry.getValue().etag(),
                    entry.getValue().document()));
  }

  /** Equal as long as nothing that is stored has changed. */
  Object version() {
    return List.copyOf(held.values());
  }

  /** Makes the next {@link #follow} fetch everything again. */
  void distrust() {
    stale = true;
  }

  /** Subscribes to the profile's groups and fetches them, unless that is done. */
  void follow(
      Optional<UserProfile> active,
      List<UserProfile> profiles,
      Connection connection,
      Consumer<SipRequest> onNotify) {
    UeInitialConfiguration system = connection.system();
    Source before = home;
    home = new Source(system.gmsXcapRoot(), system.tokenEndpoint());
    if (!home.equals(before)) {
      // Another node of the same system has the same documents.
      held.replaceAll(
          (id, old) ->
              before.equals(old.source())
                  ? new Revision(home, old.etag(), old.document(), old.group())
                  : old);
    }
    Map<McpttId, Source> wanted = new LinkedHashMap<>();
    Stream<List<Values>> lists =
        Stream.concat(
            active.stream()
                .map(profile -> Fallbacks.apply(profile, system).get(ProfileCatalogue.GROUPS)),
            profiles.stream()
                .filter(profile -> profile.isEnabled() && !profile.offNetworkGroups().isEmpty())
                .map(
                    profile ->
                        Fallbacks.apply(profile, system).get(ProfileCatalogue.OFF_NETWORK_GROUPS)));
    for (Values entry : lists.flatMap(List::stream).toList()) {
      // A SIP URI names a server without saying where its documents are.
      String server = entry.get(EntryFields.GMS_URI);
      Source source =
          new Source(
              server.startsWith("http") ? server : home.xcapRoot(),
              entry.get(EntryFields.IDMS_URI));
      McpttId.parse(entry.get(EntryFields.URI)).ifPresent(id -> wanted.putIfAbsent(id, source));
    }
    boolean sameConnection = connection.equals(followedOn);
    boolean unchanged = sameConnection && !stale && wanted.equals(listed);
    listed = wanted;
    if (unchanged) {
      return;
    }
    stale = true;
    followedOn = connection;
    held.entrySet()
        .removeIf(
            entry ->
                !wanted.containsKey(entry.getKey())
                    || (entry.getValue().source() != null
                        && !entry.getValue().source().equals(wanted.get(entry.getKey()))));
    subscriptions.stream().filter(unused -> sameConnection).forEach(SipSession.Subscription::end);
    subscriptions.clear();
    List<McpttId> local = wanted.keySet().stream().filter(id -> isAtHome(wanted.get(id))).toList();
    for (int from = 0; from < local.size(); from += PER_SUBSCRIPTION) {
      subscriptions.add(
          connection.watchGroups(
              local.subList(from, Math.min(local.size(), from + PER_SUBSCRIPTION)), onNotify));
    }
    wanted.keySet().forEach(this::fetchOrKeep);
    stale = false;
  }

  /** A node without its database may lack the group. The first NOTIFY tells if the copy is old. */
  private void fetchOrKeep(McpttId id) {
    try {
      fetch(id);
    } catch (MusterException e) {
      if (e.reason() != MusterException.Reason.UNAVAILABLE || !held.containsKey(id)) {
        throw e;
      }
    }
  }

  private boolean isAtHome(@Nullable Source source) {
    return source != null && source.xcapRoot().equals(home.xcapRoot());
  }

  void onChanged(List<XcapDiff.Document> changes) {
    for (XcapDiff.Document change : changes) {
      XcapUri.parse(change.sel())
          .flatMap(uri -> uri.document().groupId())
          .filter(id -> listed.containsKey(id) && !Objects.equals(etag(id), change.newEtag()))
          .ifPresent(this::fetch);
    }
  }

  private @Nullable String etag(McpttId id) {
    return Optional.ofNullable(held.get(id)).map(Revision::etag).orElse(null);
  }

  private String tokenFor(Source foreign) {
    return foreign.tokenEndpoint().equals(home.tokenEndpoint())
        ? tokens.narrowedTo(Mcptt.GROUP_SCOPE)
        : tokens.tokenOf(foreign.tokenEndpoint(), Mcptt.GROUP_SCOPE);
  }

  /** Another system sends us no notifications. */
  void refreshForeign() {
    listed.forEach(
        (id, source) -> {
          if (!source.equals(home)) {
            fetch(id);
          }
        });
  }

  private void fetch(McpttId id) {
    Source source = requireNonNull(listed.get(id));
    try {
      HttpRequest.Builder request =
          http.request(
              source.xcapRoot().replaceFirst("/+$", "") + "/" + DocumentSelector.group(id));
      Optional.ofNullable(etag(id))
          .ifPresent(etag -> request.header("If-None-Match", '"' + etag + '"'));
      HttpResponse<byte[]> response =
          source.equals(home)
              ? tokens.send(http, request)
              : http.send(request.header("Authorization", "Bearer " + tokenFor(source)));
      if (response.statusCode() == 403 || response.statusCode() == 404) {
        held.remove(id);
      } else if (response.statusCode() != 304) {
        String etag = response.headers().firstValue("ETag").orElse("").replace("\"", "");
        held.put(
            id,
            new Revision(
                source, etag, response.body(), GroupXml.parse(Http.succeed(response).body())));
      }
    } catch (MusterException | InvalidDocumentException | IllegalArgumentException e) {
      // Another system's trouble must not keep this client from its own.
      if (source.equals(home)) {
        throw e;
      }
      LOG.warn("The group {} is not available from {}: {}", id, source.xcapRoot(), e.getMessage());
    }
  }
}
