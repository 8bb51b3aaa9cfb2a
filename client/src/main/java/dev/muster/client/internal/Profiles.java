package dev.muster.client.internal;

import dev.muster.client.MusterException;
import dev.muster.client.MusterException.Reason;
import dev.muster.client.internal.storage.Snapshot;
import dev.muster.core.McpttId;
import dev.muster.core.catalogue.Owner;
import dev.muster.core.catalogue.Parameter;
import dev.muster.core.configuration.UeInitialConfiguration;
import dev.muster.core.document.DocumentKind;
import dev.muster.core.document.Validator;
import dev.muster.core.policy.Ownership;
import dev.muster.core.policy.ProfileSelection;
import dev.muster.core.profile.PartnerInfo;
import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.core.profile.ProfileXml;
import dev.muster.core.profile.UserProfile;
import dev.muster.core.xml.InvalidDocumentException;
import dev.muster.core.xml.XmlElement;
import dev.muster.core.xml.XmlParser;
import dev.muster.protocol.mcptt.XcapDiff;
import dev.muster.protocol.xcap.DocumentSelector;
import dev.muster.protocol.xcap.DocumentSet;
import dev.muster.protocol.xcap.XcapUri;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The configuration management client: a user's profiles, over XCAP. Not thread-safe. */
final class Profiles {
  private static final int MAX_UPDATE_ATTEMPTS = 5;

  private record Revision(
      String etag,
      byte[] document,
      UserProfile profile,
      Map<String, UeInitialConfiguration> partners) {
    Revision(String etag, byte[] document) {
      this(etag, document, XmlParser.parse(document).root());
    }

    Revision(String etag, byte[] document, XmlElement root) {
      this(etag, document, ProfileXml.parse(root), PartnerInfo.read(root));
    }
  }

  /** A profile before and after the user's offline edits. */
  private record Draft(Revision base, Revision edited) {
    List<Parameter<?>> changed() {
      return ProfileCatalogue.all().stream()
          .filter(one -> !base.profile().get(one).equals(edited.profile().get(one)))
          .toList();
    }

    <T> UserProfile onto(UserProfile current, Parameter<T> parameter) {
      return current.with(parameter, edited.profile().get(parameter));
    }
  }

  /** Hears of an offline edit that could not be stored. */
  interface Conflicts {
    void report(int index, Parameter<?> parameter, Object wanted, String reason);
  }

  private final Http http;
  private final TokenKeeper tokens;
  private final McpttId user;
  private final SortedMap<Integer, Revision> held = new TreeMap<>();
  private final SortedMap<Integer, Draft> drafts = new TreeMap<>();
  private String xcapRoot = "";

  Profiles(Http http, TokenKeeper tokens, McpttId user) {
    this.http = http;
    this.tokens = tokens;
    this.user = user;
  }

  /** With the edits that wait for the server. */
  List<UserProfile> all() {
    return stored().stream().map(this::withDraft).toList();
  }

  /** The partner systems that any of them names, by domain. */
  Map<String, UeInitialConfiguration> partners() {
    Map<String, UeInitialConfiguration> partners = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    held.values().forEach(revision -> partners.putAll(revision.partners()));
    return partners;
  }

  private List<UserProfile> stored() {
    return ProfileSelection.withImpliedMark(held.values().stream().map(Revision::profile).toList());
  }

  private UserProfile withDraft(UserProfile stored) {
    Draft draft = drafts.get(stored.index());
    UserProfile shown = stored;
    if (draft != null) {
      for (Parameter<?> parameter : draft.changed()) {
        shown = draft.onto(shown, parameter);
      }
    }
    return shown;
  }

  void restore(List<DocumentSet.Member> members, List<Snapshot.Draft> waiting) {
    replaceWith(members);
    for (Snapshot.Draft stored : waiting) {
      Draft draft = new Draft(new Revision("", stored.base()), new Revision("", stored.edited()));
      drafts.put(draft.base().profile().index(), draft);
    }
  }

  private void replaceWith(List<DocumentSet.Member> members) {
    List<Revision> fetched =
        members.stream()
            .map(member -> new Revision(member.etag(), Documents.bytes(member)))
            .toList();
    held.clear();
    fetched.forEach(revision -> held.put(revision.profile().index(), revision));
  }

  Stream<DocumentSet.Member> members() {
    return held.values().stream()
        .map(
            one ->
                Documents.member(
                    DocumentSelector.profile(user, one.profile().index()),
                    one.etag(),
                    one.document()));
  }

  List<Snapshot.Draft> drafts() {
    return drafts.values().stream()
        .map(draft -> new Snapshot.Draft(draft.base().document(), draft.edited().document()))
        .toList();
  }

  boolean hasDrafts() {
    return !drafts.isEmpty();
  }

  /** Equal as long as nothing that is stored has changed. */
  Object version() {
    return List.of(
        held.values().stream().map(Revision::etag).toList(), List.copyOf(drafts.values()));
  }

  /** Keeps an edit for later, if the server would take it from this user. */
  <T> void updateOffline(int index, Parameter<T> parameter, T value) {
    Revision base =
        Optional.ofNullable(drafts.get(index))
            .map(Draft::base)
            .or(() -> Optional.ofNullable(held.get(index)))
            .orElseThrow(() -> missing(index));
    Revision before = Optional.ofNullable(drafts.get(index)).map(Draft::edited).orElse(base);
    if (parameter.equals(ProfileCatalogue.PRE_SELECTED)) {
      throw new MusterException(
          Reason.UNAVAILABLE, "moving the pre-selected mark needs the server");
    }
    try {
      byte[] edited = ProfileXml.update(before.document(), before.profile().with(parameter, value));
      Validator.validate(DocumentKind.USER_PROFILE, XmlParser.parse(edited).root());
      Ownership.check(Owner.USER, read(before.document()), read(edited))
          .ifPresent(
              violation -> {
                throw new MusterException(Reason.REFUSED, violation.reason());
              });
      drafts.put(index, new Draft(base, new Revision("", edited)));
    } catch (InvalidDocumentException e) {
      throw new MusterException(Reason.REFUSED, String.valueOf(e.getMessage()));
    }
  }

  private static ProfileXml.Read read(byte[] document) {
    return ProfileXml.read(XmlParser.parse(document).root());
  }

  /** What the server cannot take just now stays for the next time. */
  void sendDrafts(Conflicts conflicts) {
    for (Draft draft : List.copyOf(drafts.values())) {
      draft.changed().forEach(parameter -> send(draft, parameter, conflicts));
      drafts.remove(draft.base().profile().index());
    }
  }

  private <T> void send(Draft draft, Parameter<T> parameter, Conflicts conflicts) {
    T wanted = draft.edited().profile().get(parameter);
    try {
      update(draft.base().profile(), parameter, wanted);
    } catch (MusterException e) {
      if (e.reason() != Reason.CONFLICT && e.reason() != Reason.REFUSED) {
        throw e;
      }
      conflicts.report(
          draft.base().profile().index(), parameter, wanted, String.valueOf(e.getMessage()));
    }
  }

  /** TS 23.179 10.1.4.2: one request gets them all. */
  void fetchAll(String root) {
    xcapRoot = root.replaceFirst("/+$", "");
    byte[] body = Http.succeed(tokens.send(http, request(DocumentSelector.profiles(user)))).body();
    replaceWith(DocumentSet.parse(body).members());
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
    held.put(index, new Revision(etag, document));
  }

  /** TS 23.179 10.1.4.4. {@code seen} is the profile as the application saw it. */
  <T> void update(UserProfile seen, Parameter<T> parameter, T value) {
    int index = seen.index();
    for (int attempt = 1; ; attempt++) {
      byte[] document = fetch(index).orElseThrow(() -> missing(index));
      UserProfile current = ProfileSelection.find(stored(), index).orElseThrow();
      if (current.get(parameter).equals(value)) {
        return;
      }
      if (!current.get(parameter).equals(seen.get(parameter))) {
        throw new MusterException(Reason.CONFLICT, "somebody else has changed " + parameter);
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
