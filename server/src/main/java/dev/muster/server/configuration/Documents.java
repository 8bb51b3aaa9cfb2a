package dev.muster.server.configuration;

import static java.util.Objects.requireNonNull;

import dev.muster.core.McService;
import dev.muster.core.McpttId;
import dev.muster.core.Words;
import dev.muster.core.catalogue.Owner;
import dev.muster.core.catalogue.Values;
import dev.muster.core.document.DocumentKind;
import dev.muster.core.document.Validator;
import dev.muster.core.policy.ProfileSelection;
import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.core.profile.UserProfile;
import dev.muster.core.xml.Finding;
import dev.muster.core.xml.InvalidDocumentException;
import dev.muster.core.xml.Namespace;
import dev.muster.core.xml.XmlElement;
import dev.muster.core.xml.XmlParser;
import dev.muster.protocol.xcap.DocumentSelector;
import dev.muster.server.base.Addresses;
import dev.muster.server.base.Limits;
import dev.muster.server.base.Refusal;
import dev.muster.server.groups.GroupRules;
import dev.muster.server.http.Precondition;
import dev.muster.server.identity.Caller;
import dev.muster.server.store.HomeDirectory;
import dev.muster.server.store.Homes;
import dev.muster.server.store.Store;
import dev.muster.server.store.StoredDocument;
import dev.muster.server.store.Transaction;
import dev.muster.server.store.User;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Every change to a document: authorise, validate, apply the rules of its kind, store. */
public final class Documents {
  private static final int MAX_PER_DIRECTORY = 1024;

  private final Store store;
  private final Resolver resolver;
  private final Addresses addresses;
  private final Limits limits;

  public Documents(Store store, Resolver resolver, Addresses addresses, Limits limits) {
    this.store = store;
    this.resolver = resolver;
    this.addresses = addresses;
    this.limits = limits;
  }

  /** Works out a document's new content. */
  public interface Edit {
    /**
     * Runs while no other write does, so it sees the revision that it replaces.
     *
     * @param current what is served there now, if anything
     * @return null to delete it
     */
    byte @Nullable [] apply(@Nullable StoredDocument current, Transaction tx);
  }

  /**
   * The outcome of a write.
   *
   * @param document null if it was deleted
   * @param home its directory afterwards
   */
  public record Written(
      @Nullable StoredDocument document,
      HomeDirectory home,
      boolean created,
      List<Finding> warnings) {}

  /** What a new profile starts from. An organisation cannot shed the provider's values this way. */
  public static UserProfile blankProfile(
      Owner author, HomeDirectory home, McService service, int index) {
    User user = requireNonNull(home.user());
    UserProfile initial =
        UserProfile.initial(
            service, user.id(service), index, user.displayName(), user.organization());
    UserProfile model =
        home.profiles(service).stream()
            .filter(UserProfile::isPreSelected)
            .findFirst()
            .orElse(initial);
    return new UserProfile(
        Values.of(
            initial.values().parameters(),
            parameter ->
                (author != Owner.PROVIDER
                            && parameter.owner() == Owner.PROVIDER
                            && !parameter.equals(ProfileCatalogue.INDEX)
                        ? model
                        : initial)
                    .get(parameter)));
  }

  /** Throws {@link Refusal} or {@link InvalidDocumentException}, and then stores nothing. */
  public Written write(
      Caller caller,
      DocumentKind kind,
      DocumentSelector address,
      Precondition precondition,
      Edit edit) {
    return store.write(
        caller.user().name(), tx -> write(tx, caller, kind, address, precondition, edit));
  }

  /** The same as a part of a larger transaction. */
  public Written write(
      Transaction tx,
      Caller caller,
      DocumentKind kind,
      DocumentSelector address,
      Precondition precondition,
      Edit edit) {
    DocumentSelector selector =
        kind == DocumentKind.GROUP
            ? GroupRules.canonical(address, tx.tables())
            : Resolver.canonical(address, tx);
    Caller writer = caller.in(tx).orElseThrow(caller::notYours);
    return writeAs(
        Access.author(writer, kind, selector, tx), tx, writer, kind, selector, precondition, edit);
  }

  /** For a caller who has settled that the writer may write there, and as whom. */
  public Written writeAs(
      Owner author,
      Transaction tx,
      Caller writer,
      DocumentKind kind,
      DocumentSelector selector,
      Precondition precondition,
      Edit edit) {
    boolean stored = tx.get(selector.home()).find(selector).isPresent();
    StoredDocument current = resolver.find(kind, selector, tx).orElse(null);
    precondition.checkWrite(current == null ? null : current.etag(), stored);
    byte[] content = edit.apply(current, tx);
    if (content != null) {
      checkSize(kind, author, current, content);
      XmlElement root = XmlParser.parse(content).root();
      List<Finding> warnings = Validator.validate(kind, root);
      DocumentSelector at = selector;
      switch (kind) {
        case USER_PROFILE, MCVIDEO_PROFILE, MCDATA_PROFILE ->
            new ProfileRules(tx, kind.service(), author, limits).put(selector, root, content);
        case GROUP -> at = GroupRules.put(tx, writer, selector, content, addresses);
        default -> put(tx, kind, selector, root, content);
      }
      HomeDirectory home = tx.get(at.home());
      return new Written(home.find(at).orElseThrow(), home, !stored, warnings);
    }
    if (!stored) {
      throw Refusal.notFound("no document is stored at " + selector);
    }
    if (kind.isProfile()) {
      new ProfileRules(tx, kind.service(), author, limits).delete(selector);
    } else {
      tx.deleteDocument(selector);
    }
    return new Written(null, tx.get(selector.home()), false, List.of());
  }

  /** A user who could fill a profile could keep an administrator from editing it. */
  private void checkSize(
      DocumentKind kind, Owner author, @Nullable StoredDocument current, byte[] content) {
    int limit = limits.bytesOf(kind);
    if (author == Owner.USER && current != null && content.length > current.content().length) {
      limit /= 2;
    }
    if (content.length > limit) {
      throw new Refusal(413, "the document would exceed the limit of " + limit + " bytes");
    }
  }

  private void put(
      Transaction tx,
      DocumentKind kind,
      DocumentSelector selector,
      XmlElement root,
      byte[] content) {
    HomeDirectory home = tx.get(selector.xui());
    if (home.find(selector).isEmpty() && home.of(kind).size() >= MAX_PER_DIRECTORY) {
      throw InvalidDocumentException.constraint(
          0, "a directory holds at most " + MAX_PER_DIRECTORY + " documents of one kind");
    }
    if (kind == DocumentKind.UE_INITIAL) {
      root.children(Namespace.UE_INITIAL.name("Default-user-profile"))
          .forEach(element -> checkDefaultProfile(element, tx));
    } else if (kind == DocumentKind.SERVICE) {
      checkService(selector, root);
    }
    tx.putDocument(selector, content);
  }

  /** TS 24.484 7.2.2.6. */
  private static void checkDefaultProfile(XmlElement element, Homes homes) {
    String text = requireNonNull(element.attribute("User-ID"));
    int index = Integer.parseInt(requireNonNull(element.attribute("user-profile-index")).trim());
    McpttId id =
        McpttId.parse(text)
            .orElseThrow(() -> broken(element, "syntactically incorrect User ID URI", text));
    List<UserProfile> profiles = homes.get(id).profiles();
    if (profiles.isEmpty()) {
      throw broken(element, "No MCS User Profile configuration document exists for the user", text);
    }
    if (ProfileSelection.find(profiles, index).isEmpty()) {
      throw broken(
          element, "The user profile index does not identify a profile of the user", index);
    }
  }

  /** TS 24.484 8.4.2.6. */
  private void checkService(DocumentSelector selector, XmlElement root) {
    if (!selector.isGlobal()) {
      throw broken(root, "a service configuration belongs in the global tree", selector);
    }
    for (XmlElement parameters :
        root.children(Namespace.SERVICE.name("service-configuration-params"))) {
      String domain = requireNonNull(parameters.attribute("domain")).trim();
      if (!domain.equalsIgnoreCase(addresses.domain())) {
        throw broken(parameters, "unknown domain name", domain);
      }
    }
  }

  private static InvalidDocumentException broken(XmlElement element, String phrase, Object value) {
    return InvalidDocumentException.constraint(element.line(), phrase + ": " + Words.quote(value));
  }
}
