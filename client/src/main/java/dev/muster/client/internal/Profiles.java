package dev.muster.client.internal;

import dev.muster.client.MusterException;
import dev.muster.client.MusterException.Reason;
import dev.muster.core.McpttId;
import dev.muster.core.catalogue.Parameter;
import dev.muster.core.document.DocumentKind;
import dev.muster.core.policy.ProfileSelection;
import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.core.profile.ProfileXml;
import dev.muster.core.profile.UserProfile;
import dev.muster.protocol.mcptt.XcapDiff;
import dev.muster.protocol.xcap.DocumentSelector;
import dev.muster.protocol.xcap.DocumentSet;
import dev.muster.protocol.xcap.XcapUri;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The configuration management client: a user's profiles, over XCAP. Not thread-safe. */
final class Profiles {
  private static final int MAX_UPDATE_ATTEMPTS = 5;

  private record Revision(String etag, UserProfile profile) {}

  private final Http http;
  private final TokenKeeper tokens;
  private final McpttId user;
  private final SortedMap<Integer, Revision> held = new TreeMap<>();
  private String xcapRoot = "";

  Profiles(Http http, TokenKeeper tokens, McpttId user) {
    this.http = http;
    this.tokens = tokens;
    this.user = user;
  }

  List<UserProfile> all() {
    return ProfileSelection.withImpliedMark(held.values().stream().map(Revision::profile).toList());
  }

  /** TS 23.179 10.1.4.2: one request gets them all. */
  void fetchAll(String root) {
    xcapRoot = root.replaceFirst("/+$", "");
    byte[] body = Http.succeed(tokens.send(http, request(DocumentSelector.profiles(user)))).body();
    List<Revision> fetched =
        DocumentSet.parse(body).members().stream()
            .map(member -> new Revision(member.etag(), ProfileXml.read(member.root()).profile()))
            .toList();
    held.clear();
    fetched.forEach(revision -> held.put(revision.profile().index(), revision));
  }

  /** TS 23.179 10.1.4.3: fetches what a notification points at, unless it is here already. */
  void follow(List<XcapDiff.Document> changes) {
    for (XcapDiff.Document change : changes) {
      XcapUri.parse(change.sel()).stream()
          .flatMapToInt(uri -> uri.document().profileIndex().stream())
          .filter(index -> !Objects.equals(etag(index), change.newEtag()))
          .forEach(this::fetch);
    }
  }

  void fetchIfMissing(int index) {
    if (!held.containsKey(index)) {
      fetch(index);
    }
  }

  private @Nullable String etag(int index) {
    Revision revision = held.get(index);
    return revision == null ? null : revision.etag();
  }

  private Optional<byte[]> fetch(int index) {
    HttpResponse<byte[]> response =
        tokens.send(http, request(DocumentSelector.profile(user, index)));
    if (response.statusCode() == 404) {
      held.remove(index);
      return Optional.empty();
    }
    keep(index, Http.succeed(response), response.body());
    return Optional.of(response.body());
  }

  private void keep(int index, HttpResponse<byte[]> response, byte[] document) {
    String etag = response.headers().firstValue("ETag").orElse("").replace("\"", "");
    held.put(index, new Revision(etag, ProfileXml.parse(document)));
  }

  /** TS 23.179 10.1.4.4. {@code seen} is the profile as the application saw it. */
  <T> void update(UserProfile seen, Parameter<T> parameter, T value) {
    int index = seen.index();
    for (int attempt = 1; ; attempt++) {
      byte[] document = fetch(index).orElseThrow(() -> missing(index));
      UserProfile current = ProfileSelection.find(all(), index).orElseThrow();
      if (current.get(parameter).equals(value)) {
        return;
      }
      if (!current.get(parameter).equals(seen.get(parameter))) {
        throw new MusterException(Reason.CONFLICT, "somebody else has just changed " + parameter);
      }
      byte[] changed = ProfileXml.update(document, current.with(parameter, value));
      HttpResponse<byte[]> response =
          tokens.send(
              http,
              request(DocumentSelector.profile(user, index))
                  .header("If-Match", "\"" + etag(index) + "\"")
                  .header("Content-Type", DocumentKind.USER_PROFILE.mediaType())
                  .PUT(HttpRequest.BodyPublishers.ofByteArray(changed)));
      if (response.statusCode() != 412 || attempt == MAX_UPDATE_ATTEMPTS) {
        keep(index, Http.succeed(response), changed);
        if (parameter.equals(ProfileCatalogue.PRE_SELECTED)) {
          fetchAll(xcapRoot);
        }
        return;
      }
    }
  }

  static MusterException missing(int index) {
    return new MusterException(Reason.REFUSED, "user profile " + index + " does not exist");
  }

  private HttpRequest.Builder request(DocumentSelector selector) {
    return http.request(xcapRoot + "/" + selector);
  }
}
