package dev.muster.client;

import dev.muster.core.Condition;
import dev.muster.core.McpttId;
import java.util.List;
import java.util.Map;

/**
 * A client's emergency calls and alerts. None waits behind the client's other work, and each
 * carries the last location that was set. Do not implement it.
 */
public interface Emergencies {
  /**
   * Puts the group that the profile picks into emergency or imminent peril, and returns its call.
   * The client is affiliated at once, even at N2, and can talk there without selecting it.
   */
  Call callGroup(Condition condition);

  /** An emergency private call to the recipient in the profile. */
  Call callUser();

  /** The same to a user of one's choice, if the profile leaves that to the user. */
  Call callUser(McpttId user);

  /**
   * Alerts the group and the user that the profile picks, and throws if either fails. One that
   * cannot reach the server goes off-network if it can, and to the server once that is back.
   */
  void raiseAlert();

  /** Alerts a user of one's choice, if the profile leaves that to the user. */
  void raiseAlert(McpttId user);

  /** Cancels all alerts of a user: one's own, or with the right another's. */
  void cancelAlerts(McpttId user);

  /** Ends a group's emergency or imminent peril, whether or not it has a call. */
  void cancelCondition(McpttId group);

  /** The open alerts that this client has been told of, its own user's included. */
  List<Alert> alerts();

  /** The groups that this client knows to be in emergency or imminent peril. */
  Map<McpttId, Condition> conditions();
}
