package dev.muster.server.configuration;

import dev.muster.core.catalogue.Owner;
import dev.muster.core.document.DocumentKind;
import dev.muster.protocol.xcap.DocumentSelector;
import dev.muster.server.base.Refusal;
import dev.muster.server.groups.GroupAccess;
import dev.muster.server.groups.GroupRules;
import dev.muster.server.identity.Caller;
import dev.muster.server.store.Homes;
import dev.muster.server.store.Role;
import dev.muster.server.store.User;
import org.jspecify.annotations.Nullable;

/** Who may read and write which document. */
final class Access {
  private Access() {}

  /** A UE reads its initial configuration before anyone has signed in. */
  static boolean isPublic(DocumentSelector selector) {
    return selector.auid().equals(DocumentKind.UE_INITIAL.auid()) && !selector.isCollection();
  }

  /** For a group this checks only the scope; what a caller sees of it is in {@link GroupAccess}. */
  static void checkRead(Caller caller, DocumentSelector selector, Homes homes) {
    if (selector.auid().equals(DocumentKind.GROUP.auid())) {
      GroupAccess.requireScope(caller);
      return;
    }
    requireScope(caller, selector);
    if (isPublic(selector) || isOwn(caller, selector) || isForEveryone(caller, selector)) {
      return;
    }
    if (!caller.oversees(organizationOf(selector, homes))) {
      throw caller.notYours();
    }
  }

  /** Nothing ties a UE to a user, so any user may read a UE's configuration. */
  private static boolean isForEveryone(Caller caller, DocumentSelector selector) {
    if (!selector.isGlobal()) {
      return selector.xui().startsWith("urn:");
    }
    return selector.organization().map(caller.user().organization()::equals).orElse(true);
  }

  /** Whether a member of a collection that the caller may read is shown. */
  static boolean isListed(Caller caller, DocumentSelector member) {
    return !member.isGlobal()
        || isForEveryone(caller, member)
        || caller.oversees(member.organization().orElse(null));
  }

  /** As whom the caller writes there. */
  static Owner author(Caller caller, DocumentKind kind, DocumentSelector selector, Homes homes) {
    caller.requireUser();
    if (kind == DocumentKind.GROUP) {
      GroupRules.checkAuthor(caller, selector, homes);
      return Owner.ORGANIZATION;
    }
    requireScope(caller, selector);
    if (selector.isMigrated()) {
      throw Refusal.forbidden(
          "this is the profile as a partner has modified it; edit the user's own");
    }
    User owner = homes.get(selector.xui()).user();
    if (kind.isProfile() && owner != null) {
      return caller.authorOver(owner);
    }
    if (caller.role() == Role.PROVIDER_ADMINISTRATOR) {
      return Owner.PROVIDER;
    }
    if (kind == DocumentKind.UE_INITIAL && caller.role() == Role.ORGANIZATION_ADMINISTRATOR) {
      throw Refusal.forbidden("the UE initial configuration belongs to the service provider");
    }
    if (!caller.administers(organizationOf(selector, homes))) {
      throw caller.notYours();
    }
    return Owner.ORGANIZATION;
  }

  private static @Nullable String organizationOf(DocumentSelector selector, Homes homes) {
    User owner = homes.get(selector.xui()).user();
    return owner == null ? selector.organization().orElse(null) : owner.organization();
  }

  static boolean isOwn(Caller caller, DocumentSelector selector) {
    User user = caller.user();
    return selector.xui().equals(user.id().toString())
        || user.otherIds().values().stream().anyMatch(id -> selector.xui().equals(id.toString()));
  }

  private static void requireScope(Caller caller, DocumentSelector selector) {
    if (caller.role() == Role.USER) {
      caller.require(selector.service().configurationScope());
    }
  }
}
