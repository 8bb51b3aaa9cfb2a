package dev.muster.server.admin;

import static java.util.Objects.requireNonNullElse;

import dev.muster.core.McService;
import dev.muster.core.McpttId;
import dev.muster.core.ServiceStatus;
import dev.muster.core.Words;
import dev.muster.core.catalogue.Parameter;
import dev.muster.core.catalogue.Values;
import dev.muster.core.document.DocumentKind;
import dev.muster.core.group.Group;
import dev.muster.core.group.GroupCatalogue;
import dev.muster.core.group.GroupXml;
import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.core.profile.ProfileXml;
import dev.muster.protocol.xcap.DocumentSelector;
import dev.muster.server.base.Addresses;
import dev.muster.server.base.Refusal;
import dev.muster.server.identity.Caller;
import dev.muster.server.store.Role;
import dev.muster.server.store.StoredDocument;
import dev.muster.server.store.Transaction;
import dev.muster.server.store.User;
import dev.muster.server.templates.Drafts;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Creates, changes and deletes users, and keeps their profiles in step. */
public final class Accounts {
  private final Addresses addresses;

  public Accounts(Addresses addresses) {
    this.addresses = addresses;
  }

  /** What to set. Null keeps a value, or takes its default for a new user. */
  public record Settings(
      Map<McService, McpttId> ids,
      @Nullable String displayName,
      @Nullable String organization,
      @Nullable Role role,
      @Nullable String passwordHash,
      @Nullable ServiceStatus status) {}

  /** Returns the user as stored. A new one gets profile 1. */
  public User put(Transaction tx, String name, Settings settings) {
    User old = tx.tables().users().named(name).orElse(null);
    User user = putAccount(tx, name, old, settings);
    if (old == null) {
      tx.putDocument(
          DocumentSelector.profile(user.id(), 1), ProfileXml.generate(Drafts.first(user)));
    }
    return user;
  }

  /** The same for a caller who has looked the name up, and gives a new user a profile itself. */
  public User putAccount(Transaction tx, String name, @Nullable User old, Settings settings) {
    User base = old == null ? blank(tx, name, settings.ids().get(McService.MCPTT)) : old;
    if (!settings.ids().getOrDefault(McService.MCPTT, base.id()).equals(base.id())) {
      throw Refusal.conflict("mcpttId cannot change; it stays " + base.id());
    }
    User user =
        new User(
            name,
            base.subject(),
            base.id(),
            requireNonNullElse(settings.displayName(), base.displayName()),
            requireNonNullElse(settings.organization(), base.organization()),
            requireNonNullElse(settings.role(), base.role()),
            settings.passwordHash() == null ? base.passwordHash() : settings.passwordHash(),
            requireNonNullElse(settings.status(), base.status()),
            ids(tx, base, settings.ids()),
            base.guest());
    if (base.isVisitor() && !user.equals(base.with(user.status()))) {
      throw Refusal.conflict("of a visitor, only the status can be changed here");
    }
    if (old != null && user.role() != old.role()) {
      keepAnAdministrator(tx, old);
    }
    tx.putUser(user);
    if (old != null) {
      follow(tx, user, ProfileCatalogue.DISPLAY_NAME, old.displayName(), user.displayName());
      follow(tx, user, ProfileCatalogue.ORGANIZATION, old.organization(), user.organization());
    }
    return user;
  }

  /**
   * The documents of a service are stored under its ID, which therefore stays while there are any.
   */
  private Map<McService, McpttId> ids(Transaction tx, User user, Map<McService, McpttId> wanted) {
    Map<McService, McpttId> ids = new HashMap<>(user.otherIds());
    wanted.forEach(
        (service, id) -> {
          if (!id.equals(user.id(service))
              && !tx.get(user.id(service)).profiles(service).isEmpty()) {
            throw Refusal.conflict(
                service.key()
                    + "Id stays "
                    + user.id(service)
                    + " while the user has "
                    + service.title()
                    + " profiles");
          }
          if (!user.ids().contains(id)) {
            checkFree(tx, service, id);
          }
          ids.put(service, id);
        });
    return ids;
  }

  private void checkFree(Transaction tx, McService service, McpttId id) {
    if (addresses.isService(id) || !tx.get(id).isVacant()) {
      throw Refusal.conflict("the " + service.title() + " ID " + id + " is taken");
    }
  }

  /** Refuses with 400 unless a new user can be called that. */
  public static void checkName(String name) {
    if (!Addresses.NAME.matcher(name).matches()) {
      throw Refusal.badRequest(
          "a user name has up to 64 letters, digits and . _ + @ -, unlike " + Words.quote(name));
    }
  }

  private User blank(Transaction tx, String name, @Nullable McpttId chosen) {
    checkName(name);
    McpttId id;
    try {
      id = chosen == null ? addresses.id(name) : chosen;
    } catch (IllegalArgumentException e) {
      throw Refusal.badRequest("the name is too long for an MCPTT ID; give mcpttId");
    }
    checkFree(tx, McService.MCPTT, id);
    return new User(
        name,
        UUID.randomUUID().toString(),
        id,
        name,
        addresses.domain(),
        Role.USER,
        null,
        ServiceStatus.ENABLED);
  }

  private static void follow(
      Transaction tx, User user, Parameter<String> parameter, String before, String after) {
    if (!before.equals(after)) {
      for (StoredDocument document :
          Stream.of(McService.values())
              .flatMap(
                  service -> tx.get(user.id(service)).of(DocumentKind.profileOf(service)).stream())
              .toList()) {
        tx.putDocument(
            document.selector(),
            ProfileXml.update(document.content(), document.profile().with(parameter, after)));
      }
    }
  }

  /** Nobody gains a wider role by editing an account that has one. */
  public static void checkReach(Caller caller, User user) {
    if (!caller.administers(user.organization())) {
      throw caller.notYours();
    }
    boolean wider = user.role() == Role.PROVIDER_ADMINISTRATOR || user.role() == Role.AUDITOR;
    if (wider && caller.role() != Role.PROVIDER_ADMINISTRATOR) {
      throw Refusal.forbidden(
          "only a provider administrator manages the role " + user.role().key());
    }
  }

  /** Refuses with 403 unless the caller may turn the one account into the other. */
  public void checkChange(Caller caller, @Nullable User old, User user) {
    Stream.of(old, user).filter(Objects::nonNull).forEach(one -> checkReach(caller, one));
    if (caller.role() != Role.PROVIDER_ADMINISTRATOR
        && !idsOf(user.name(), Optional.ofNullable(old))
            .equals(idsOf(user.name(), Optional.of(user)))) {
      throw Refusal.forbidden("mcpttId belongs to the service provider, as do the other IDs");
    }
  }

  /** Those that it has, or would get if none were chosen. */
  private List<McpttId> idsOf(String name, Optional<User> user) {
    return Stream.of(McService.values())
        .map(service -> user.map(one -> one.id(service)).orElseGet(() -> addresses.id(name)))
        .toList();
  }

  public void delete(Transaction tx, User user) {
    keepAnAdministrator(tx, user);
    // Otherwise a later user of the same ID would be a member already.
    for (McpttId id :
        tx.get(user.id()).profiles().stream()
            .flatMap(
                profile ->
                    Stream.concat(profile.groups().stream(), profile.offNetworkGroups().stream()))
            .distinct()
            .toList()) {
      for (StoredDocument document : tx.get(id).of(DocumentKind.GROUP)) {
        Group group = document.group();
        if (group.member(user.id()).isEmpty()) {
          continue;
        }
        List<Values> others = new ArrayList<>(group.get(GroupCatalogue.MEMBERS));
        group.member(user.id()).ifPresent(others::remove);
        tx.putDocument(
            document.selector(),
            GroupXml.update(
                document.content(), group.values().with(GroupCatalogue.MEMBERS, others)));
      }
    }
    tx.deleteUser(user);
  }

  private static void keepAnAdministrator(Transaction tx, User leaving) {
    if (leaving.role() == Role.PROVIDER_ADMINISTRATOR
        && leaving.passwordHash() != null
        && tx.tables().users().count(Role.PROVIDER_ADMINISTRATOR) == 1) {
      throw Refusal.conflict(leaving + " is the last provider administrator");
    }
  }
}
