package dev.muster.server.configuration;

import static dev.muster.core.profile.ProfileCatalogue.PRE_SELECTED;
import static dev.muster.core.xml.InvalidDocumentException.constraint;
import static java.util.Objects.requireNonNull;

import dev.muster.core.McService;
import dev.muster.core.McpttId;
import dev.muster.core.Words;
import dev.muster.core.catalogue.InvalidValueException;
import dev.muster.core.catalogue.Owner;
import dev.muster.core.catalogue.Values;
import dev.muster.core.policy.Ownership;
import dev.muster.core.profile.LmrTechnology;
import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.core.profile.ProfileXml;
import dev.muster.core.profile.UserProfile;
import dev.muster.core.xml.InvalidDocumentException;
import dev.muster.core.xml.XmlElement;
import dev.muster.core.xml.XmlParser;
import dev.muster.protocol.xcap.DocumentSelector;
import dev.muster.server.base.Limits;
import dev.muster.server.base.Refusal;
import dev.muster.server.store.HomeDirectory;
import dev.muster.server.store.StoredDocument;
import dev.muster.server.store.Transaction;
import dev.muster.server.store.User;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Keeps a user's profiles right as a set (TS 24.484 8.3.2.6): each is the user's own, MCPTT has at
 * least one, and exactly one of each service is pre-selected.
 */
final class ProfileRules {
  private final Transaction tx;
  private final McService service;
  private final Owner author;
  private final Limits limits;

  ProfileRules(Transaction tx, McService service, Owner author, Limits limits) {
    this.service = service;
    this.tx = tx;
    this.author = author;
    this.limits = limits;
  }

  void put(DocumentSelector selector, XmlElement root, byte[] content) {
    HomeDirectory home = tx.get(selector.xui());
    User user = home.user();
    if (user == null || !user.id(service).toString().equals(selector.xui())) {
      throw new InvalidDocumentException(
          InvalidDocumentException.Condition.NO_PARENT,
          0,
          "no user has the "
              + service.title()
              + " ID "
              + Words.quote(selector.xui())
              + "; create the user first");
    }
    ProfileXml.Read after = ProfileXml.read(root);
    UserProfile profile = after.profile();
    Optional<StoredDocument> stored = home.find(selector);
    // A user's attempt on another's part is refused as that, whatever else is wrong with it.
    if (author == Owner.USER) {
      checkOwnership(stored.orElseThrow(ProfileRules::onlyAdministrators).content(), after);
    }
    checkIdentity(selector, user, root, profile);
    if (author == Owner.ORGANIZATION) {
      checkOwnership(
          stored
              .map(StoredDocument::content)
              .orElseGet(
                  () ->
                      ProfileXml.generate(
                          Documents.blankProfile(author, home, service, profile.index()))),
          after);
    }
    List<UserProfile> others =
        home.profiles(service).stream().filter(other -> other.index() != profile.index()).toList();
    if (stored.isEmpty() && others.size() >= limits.profilesPerUser()) {
      throw constraint(0, "a user has at most " + limits.profilesPerUser() + " profiles");
    }
    checkLmrKeys(profile, stored.map(StoredDocument::profile));
    checkMark(profile, others);
    tx.putDocument(selector, PartnerEntries.complete(tx, user, service, content));
    // This also writes down a mark that was only implied while a profile stood alone.
    others.stream()
        .filter(UserProfile::isPreSelected)
        .forEach(other -> mark(user, other.index(), !profile.isPreSelected()));
  }

  private void checkOwnership(byte[] before, ProfileXml.Read after) {
    Ownership.check(author, ProfileXml.read(XmlParser.parse(before).root()), after)
        .ifPresent(
            violation -> {
              throw Refusal.forbidden(violation.reason());
            });
  }

  private void checkIdentity(
      DocumentSelector selector, User user, XmlElement root, UserProfile profile) {
    Stream.concat(
            Stream.of(profile.get(ProfileCatalogue.MCPTT_ID)),
            ProfileXml.userId(root).map(XmlElement::text).stream())
        .filter(id -> !McpttId.parse(id).equals(Optional.of(user.id(service))))
        .findFirst()
        .ifPresent(
            id -> {
              throw constraint(
                  root.line(),
                  "Wrong User Profile URI: " + Words.quote(id) + " is not " + user.id(service));
            });
    if (!selector.equals(DocumentSelector.profile(service, user.id(service), profile.index()))) {
      throw constraint(
          root.line(),
          "The user profile document name does not comply with the format:"
              + " '"
              + service.key()
              + "-user-profile-<profile-index>.xml'");
    }
  }

  /** Only the entries that are new, so that an old one keeps no other edit from being stored. */
  private static void checkLmrKeys(UserProfile profile, Optional<UserProfile> before) {
    if (profile.values().has(ProfileCatalogue.LMR_KEYS)) {
      List<Values> old = before.map(one -> one.get(ProfileCatalogue.LMR_KEYS)).orElse(List.of());
      try {
        profile.get(ProfileCatalogue.LMR_KEYS).stream()
            .filter(entry -> !old.contains(entry))
            .forEach(LmrTechnology::check);
      } catch (InvalidValueException e) {
        throw constraint(0, "lmr-keys: " + e.getMessage());
      }
    }
  }

  private static void checkMark(UserProfile profile, List<UserProfile> others) {
    boolean elsewhere = others.stream().anyMatch(UserProfile::isPreSelected);
    if (!profile.isPreSelected() && !others.isEmpty() && !elsewhere) {
      throw constraint(
          0, "one profile must be pre-selected; mark another, which takes the mark from this one");
    }
    if (profile.isPreSelected() && elsewhere && !profile.isEnabled()) {
      throw constraint(0, "a disabled profile cannot become the pre-selected one");
    }
  }

  void delete(DocumentSelector selector) {
    if (author == Owner.USER) {
      throw onlyAdministrators();
    }
    HomeDirectory home = tx.get(selector.xui());
    int index = selector.profileIndex().orElseThrow();
    List<UserProfile> others =
        home.profiles(service).stream().filter(p -> p.index() != index).toList();
    if (others.isEmpty() && service == McService.MCPTT) {
      throw constraint(
          0, "a user's last profile cannot be deleted; disable it, or delete the user");
    }
    tx.deleteDocument(selector);
    if (!others.isEmpty() && others.stream().noneMatch(UserProfile::isPreSelected)) {
      UserProfile heir =
          others.stream().filter(UserProfile::isEnabled).findFirst().orElse(others.get(0));
      mark(requireNonNull(home.user()), heir.index(), true);
    }
  }

  private void mark(User user, int index, boolean preSelected) {
    StoredDocument document =
        tx.get(user.id(service))
            .find(DocumentSelector.profile(service, user.id(service), index))
            .orElseThrow();
    tx.putDocument(
        document.selector(),
        ProfileXml.update(document.content(), document.profile().with(PRE_SELECTED, preSelected)));
  }

  private static Refusal onlyAdministrators() {
    return Refusal.forbidden("only an administrator creates and deletes profiles");
  }
}
