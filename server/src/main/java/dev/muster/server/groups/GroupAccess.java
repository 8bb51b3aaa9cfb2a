package dev.muster.server.groups;

import dev.muster.core.McpttId;
import dev.muster.core.group.Group;
import dev.muster.core.group.GroupCatalogue;
import dev.muster.core.group.GroupXml;
import dev.muster.protocol.mcptt.Mcptt;
import dev.muster.server.base.Refusal;
import dev.muster.server.identity.Caller;
import dev.muster.server.store.Homes;
import dev.muster.server.store.Role;
import dev.muster.server.store.StoredDocument;

/** What a caller gets to see of a group. */
public final class GroupAccess {
  private GroupAccess() {}

  public static void requireScope(Caller caller) {
    if (caller.role() == Role.USER) {
      caller.require(Mcptt.GROUP_SCOPE);
    }
  }

  public static boolean canSee(Caller caller, Group group) {
    return oversees(caller, group)
        || caller.user().asMemberOf(group).member(caller.user().id()).isPresent();
  }

  /** The document for this reader, or a refusal with 403. */
  public static byte[] content(Caller caller, StoredDocument document) {
    Group group = caller.user().asMemberOf(document.group());
    McpttId reader = caller.user().id();
    if (!canSee(caller, group)) {
      throw notAMember();
    }
    return oversees(caller, group) || group.allows(reader, GroupCatalogue.ALLOW_GETTING_MEMBER_LIST)
        ? document.content()
        : GroupXml.onlyAbout(document.content(), reader);
  }

  /** A client may also wait for a group that its profile lists; it hears nothing until it is in. */
  public static void checkSubscribe(Caller caller, McpttId id, Homes homes) {
    requireScope(caller);
    boolean visible =
        homes
            .get(id)
            .group()
            .map(group -> canSee(caller, group))
            .orElse(caller.role() != Role.USER);
    if (!visible
        && homes.get(caller.user().id()).profiles().stream()
            .noneMatch(
                profile ->
                    profile.groups().contains(id) || profile.offNetworkGroups().contains(id))) {
      throw notAMember();
    }
  }

  public static boolean oversees(Caller caller, Group group) {
    return caller.oversees(group.get(GroupCatalogue.ORGANIZATION));
  }

  private static Refusal notAMember() {
    return Refusal.forbidden("only a member or an administrator of the group can see it");
  }
}
