package dev.muster.client;

import dev.muster.core.Coordinate;
import dev.muster.core.McpttId;
import dev.muster.core.ServiceStatus;
import java.util.List;
import java.util.Map;

/**
 * A user's powers over others. Each needs its right in the active profile, reaches only the user's
 * organisation unless the provider widens it, and is kept in the history. Do not implement it.
 */
public interface Dispatch {
  /** Whether a user is there. */
  enum Presence {
    ONLINE,
    OFFLINE,
    /** The user does not show it. */
    HIDDEN
  }

  /** Over all of the user's clients. */
  List<McpttId> affiliationsOf(McpttId user);

  List<McpttId> affiliatedMembers(McpttId group);

  /** On all of the user's clients. If one of the groups is refused, nothing changes. */
  void changeAffiliations(McpttId user, List<McpttId> join, List<McpttId> leave);

  void recommendAffiliations(McpttId user, List<McpttId> join, List<McpttId> leave);

  /** Returns once the user's client says that it has selected the group. */
  void selectGroupOf(McpttId user, McpttId group);

  void setStatus(McpttId user, ServiceStatus status);

  /** Of a device, for everyone in that user's organisation. */
  void setStatus(McpttId user, String clientId, ServiceStatus status);

  /** By client ID: those that the user is signed in on, even if switched off, and disabled ones. */
  Map<String, ServiceStatus> devicesOf(McpttId user);

  Presence presenceOf(McpttId user);

  boolean canTakePrivateCall(McpttId user);

  /** Remote ambient listening. The user's device shows nothing. */
  Call listenTo(McpttId user);

  /** Local ambient listening: the user hears this client's microphone. */
  Call letListen(McpttId user);

  /** Regrouped groups have their calls together, with the settings of the first. */
  void regroup(Combined regroup);

  void removeRegroup(McpttId id);

  /** Call it with {@link MusterClient#broadcast}. */
  void createBroadcastGroup(Combined group);

  void deleteBroadcastGroup(McpttId id);

  List<Combined> broadcastGroups();

  /** A broadcast to every client whose last reported location is in the polygon. */
  Call callArea(List<Coordinate> corners);
}
