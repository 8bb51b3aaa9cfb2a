package dev.muster.server.store;

import dev.muster.core.McService;
import dev.muster.core.document.DocumentKind;
import dev.muster.core.group.Group;
import dev.muster.core.policy.ProfileSelection;
import dev.muster.core.profile.UserProfile;
import dev.muster.protocol.xcap.DocumentSelector;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * All that is stored for one XUI at one moment (RFC 4825 6.2).
 *
 * @param user null for the global tree, for a UE or a group, and for an ID that nobody has. A user
 *     with several service IDs has a directory for each
 */
public record HomeDirectory(String xui, @Nullable User user, List<StoredDocument> documents) {
  private static final Comparator<StoredDocument> ORDER =
      Comparator.comparing((StoredDocument document) -> document.selector().auid())
          .thenComparingInt(document -> document.selector().profileIndex().orElse(-1))
          .thenComparing(document -> document.selector().name());

  public HomeDirectory {
    documents = documents.stream().sorted(ORDER).toList();
  }

  public Optional<StoredDocument> find(DocumentSelector selector) {
    for (StoredDocument document : documents) {
      if (document.selector().equals(selector)) {
        return Optional.of(document);
      }
    }
    return Optional.empty();
  }

  /** Without the profiles that partners have modified. */
  public List<StoredDocument> of(DocumentKind kind) {
    return documents.stream()
        .filter(one -> one.selector().auid().equals(kind.auid()) && !one.selector().isMigrated())
        .toList();
  }

  /** The MCPTT profiles. */
  public List<UserProfile> profiles() {
    return profiles(McService.MCPTT);
  }

  /** By index. If there is any, exactly one is pre-selected. */
  public List<UserProfile> profiles(McService service) {
    return ProfileSelection.withImpliedMark(
        of(DocumentKind.profileOf(service)).stream().map(StoredDocument::profile).toList());
  }

  /** The document of the pre-selected MCPTT profile. */
  public Optional<StoredDocument> preSelected() {
    List<StoredDocument> all = of(DocumentKind.USER_PROFILE);
    return all.stream().filter(one -> all.size() == 1 || one.profile().isPreSelected()).findFirst();
  }

  /** The user's; null if this is no user's. */
  public @Nullable String organization() {
    return user == null ? null : user.organization();
  }

  /** False for an ID that a user has only in another service. */
  public boolean isOfMcpttUser() {
    return user != null && user.id().toString().equals(xui);
  }

  /** Whether no user or group has this ID. */
  public boolean isVacant() {
    return user == null && of(DocumentKind.GROUP).isEmpty();
  }

  /** The group whose ID this is. */
  public Optional<Group> group() {
    return of(DocumentKind.GROUP).stream().findFirst().map(StoredDocument::group);
  }

  /** Makes the typed views now, so that a thread that cannot wait finds them ready. */
  public void parse() {
    Stream.of(McService.values()).forEach(this::profiles);
    of(DocumentKind.GROUP).forEach(StoredDocument::group);
  }

  HomeDirectory withUser(@Nullable User newUser) {
    return new HomeDirectory(xui, newUser, documents);
  }

  HomeDirectory withDocument(DocumentSelector selector, @Nullable StoredDocument document) {
    Stream<StoredDocument> others = documents.stream().filter(d -> !d.selector().equals(selector));
    return new HomeDirectory(
        xui, user, Stream.concat(others, Stream.ofNullable(document)).toList());
  }

  /** Roughly the bytes of heap that it takes, with its typed views. */
  int weight() {
    long bytes = documents.stream().mapToLong(document -> 2L * document.content().length).sum();
    return (int) Math.min(Integer.MAX_VALUE, 1024 + bytes);
  }
}
