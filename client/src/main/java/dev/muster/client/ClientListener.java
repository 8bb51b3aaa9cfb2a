package dev.muster.client;

import dev.muster.core.Condition;
import dev.muster.core.McpttId;
import dev.muster.core.catalogue.Parameter;
import dev.muster.core.group.Group;
import dev.muster.core.profile.UserProfile;
import java.util.List;
import java.util.Optional;

/**
 * Hears what happens to a client. Calls come in order, on one thread of the client's, and may use
 * the client.
 */
public interface ClientListener {
  default void onStateChanged(ConnectionState state) {}

  /** All of the user's profiles, by index, after any of them changed. */
  default void onProfilesChanged(List<UserProfile> profiles) {}

  /** Another profile became active, or the active one changed, or there is none. */
  default void onActiveProfileChanged(Optional<UserProfile> profile) {}

  /** The groups that the user can use under the active profile, after any of them changed. */
  default void onGroupsChanged(List<Group> groups) {}

  default void onAffiliationsChanged(List<McpttId> groups, Optional<McpttId> selected) {}

  /** A call began or ended, or its floor changed. The call may have moved on since this status. */
  default void onCallChanged(Call call, Call.Status status) {}

  /** An alert was raised, or is no longer open. A late affiliate hears of those that are. */
  default void onAlert(Alert alert, boolean open) {}

  /** A group went into emergency or imminent peril, or out of it. */
  default void onConditionChanged(McpttId group, Condition condition) {}

  default void onRegroupsChanged(List<Combined> regroups) {}

  default void onCallBacksChanged(List<CallBack> requests) {}

  default void onOrder(Order order) {}

  /** The client came to a partner system, or its profile there changed, or it is back at home. */
  default void onVisitChanged(Optional<Migration.Visit> visit) {}

  default void onDeviceStateChanged(DeviceState state) {}

  /** The active profile's off-network groups, or whether the device can use them, changed. */
  default void onOffNetworkGroupsChanged(List<OffNetwork.Listed> groups) {}

  /** An edit that was made offline was not stored. {@code wanted} is the value that it had. */
  default void onEditConflict(
      int profileIndex, Parameter<?> parameter, Object wanted, String reason) {}
}
