package dev.muster.server.presence;

import dev.muster.core.AnswerMode;
import dev.muster.core.McpttId;
import dev.muster.core.profile.UserProfile;
import dev.muster.protocol.net.Flow;
import dev.muster.protocol.net.Scheduler;
import dev.muster.server.identity.Caller;
import dev.muster.server.sip.Origin;
import org.jspecify.annotations.Nullable;

/** One authorised client of a user (TS 24.379 7.3.2). {@link Bindings} makes every change. */
public final class Binding {
  private final String clientId;
  Link link;
  UserProfile profile;
  @Nullable AnswerMode answerMode;

  /** The entity-tag of its publication (RFC 3903 4.1), or empty. */
  String etag = "";

  boolean registered;
  Scheduler.Timer registration = Scheduler.Timer.NONE;
  Scheduler.Timer publication = Scheduler.Timer.NONE;
  Scheduler.Timer absence = Scheduler.Timer.NONE;

  /**
   * Who showed the token, and the way to them.
   *
   * @param identity the SIP public user identity
   */
  public record Link(Caller caller, Origin origin, Flow flow, String identity) {}

  Binding(String clientId, Link link, UserProfile profile) {
    this.clientId = clientId;
    this.link = link;
    this.profile = profile;
  }

  public String clientId() {
    return clientId;
  }

  public McpttId user() {
    return link.caller().user().id();
  }

  public Link link() {
    return link;
  }

  /** The active profile: only what the tables give the MCPTT server. */
  public UserProfile profile() {
    return profile;
  }

  public boolean isConnected() {
    return link.origin() instanceof Origin.ViaCore || link.flow().isOpen();
  }
}
