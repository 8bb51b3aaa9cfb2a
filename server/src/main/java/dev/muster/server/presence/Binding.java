package dev.muster.server.presence;

import dev.muster.core.AnswerMode;
import dev.muster.core.Coordinate;
import dev.muster.core.McpttId;
import dev.muster.core.Secrets;
import dev.muster.core.group.Group;
import dev.muster.core.policy.Denial;
import dev.muster.core.policy.GroupPolicy;
import dev.muster.core.policy.PowerPolicy;
import dev.muster.core.policy.Warning;
import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.core.profile.UserProfile;
import dev.muster.protocol.keys.TrafficKey;
import dev.muster.protocol.mcptt.Presence;
import dev.muster.protocol.net.Flow;
import dev.muster.protocol.net.Scheduler;
import dev.muster.server.identity.Caller;
import dev.muster.server.sip.Origin;
import dev.muster.server.store.User;
import java.net.InetAddress;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One authorised client of a user (TS 24.379 7.3.2). {@link Bindings} makes every change. */
public final class Binding {
  private final String clientId;
  private final McpttId user;
  Link link;
  UserProfile profile;
  User account;
  @Nullable AnswerMode answerMode;
  @Nullable Coordinate location;
  @Nullable TrafficKey floorKey;

  /** The entity-tag of its publication (RFC 3903 4.1), or empty. */
  String etag = "";

  final Set<McpttId> affiliations = new LinkedHashSet<>();
  @Nullable McpttId selected;
  boolean reportsSelection;
  Publication lastAffiliation = new Publication("", 0, Secrets.randomTag());

  /** The profile that its affiliations were last checked against. */
  @Nullable UserProfile reviewed;

  /** Whether it has just come back after losing its connection. */
  boolean returned;

  /** The service area as the profile had it, and as it was parsed from that. */
  private List<String> borders = List.of();

  private List<Area> areas = List.of();

  long heardAtMs;
  boolean bound = true;
  boolean registered;
  long registeredUntilMs;
  long publishedUntilMs;
  Scheduler.Timer registration = Scheduler.Timer.NONE;
  Scheduler.Timer publication = Scheduler.Timer.NONE;
  Scheduler.Timer absence = Scheduler.Timer.NONE;

  /**
   * Who showed the token, and the way to them.
   *
   * @param identity the SIP public user identity
   * @param contact the Request-URI of a call to it
   * @param hosts where its SIP came from, and so where its media may be
   */
  public record Link(
      Caller caller,
      Origin origin,
      Flow flow,
      String identity,
      String contact,
      Set<InetAddress> hosts) {}

  record Publication(String callId, long sequence, String etag) {}

  Binding(String clientId, Link link, UserProfile profile) {
    this.clientId = clientId;
    this.user = link.caller().user().id(profile.service());
    this.link = link;
    this.account = link.caller().user();
    this.profile = profile;
  }

  public String clientId() {
    return clientId;
  }

  /** The ID in the service that it is authorised for. */
  public McpttId user() {
    return user;
  }

  public Link link() {
    return link;
  }

  /** The active profile: only what the tables give the MCPTT server. */
  public UserProfile profile() {
    return profile;
  }

  public GroupPolicy policy(@Nullable Group group) {
    return new GroupPolicy(user, profile, group == null ? null : account.asMemberOf(group));
  }

  /** As it is now; that of the link is as it was. */
  public User account() {
    return account;
  }

  public PowerPolicy powers() {
    return new PowerPolicy(user(), account.organization(), profile);
  }

  /** The last that it reported. */
  public Optional<Coordinate> location() {
    return Optional.ofNullable(location);
  }

  /** Why it has no calls where it is, other than emergencies. */
  public Optional<Denial> outsideServiceArea() {
    List<String> wanted = profile.get(ProfileCatalogue.SERVICE_AREA);
    if (!wanted.equals(borders)) {
      borders = wanted;
      areas = wanted.stream().flatMap(border -> Area.of(border).stream()).toList();
    }
    return areas.isEmpty() || areas.stream().filter(area -> area.holds(this)).count() % 2 == 1
        ? Optional.empty()
        : Optional.of(
            Warning.NOT_ALLOWED.by(
                ProfileCatalogue.SERVICE_AREA,
                location == null
                    ? "the client has reported no location, and has service only in an area"
                    : "the client is outside its service area"));
  }

  /** Empty until the client has published one. */
  public Optional<AnswerMode> answerMode() {
    return Optional.ofNullable(answerMode);
  }

  /** Oldest first. */
  public List<McpttId> affiliations() {
    return List.copyOf(affiliations);
  }

  public boolean isAffiliatedTo(McpttId group) {
    return affiliations.contains(group);
  }

  public Presence.Client status() {
    return new Presence.Client(clientId, affiliations(), reportsSelection, selected);
  }

  public Optional<McpttId> selectedGroup() {
    return Optional.ofNullable(selected);
  }

  /** A client that reports no selection may transmit in any of its groups. */
  public boolean transmitsIn(McpttId group) {
    return !isUnattended() && (!reportsSelection || group.equals(selected));
  }

  /**
   * Whether it is an enrolled device on which no user is signed in. It talks only in an emergency.
   */
  public boolean isUnattended() {
    return link.caller().device().isPresent();
  }

  /** False once it is logged off. */
  public boolean isBound() {
    return bound;
  }

  public boolean isConnected() {
    return link.origin() instanceof Origin.ViaCore || link.flow().isOpen();
  }

  /** Its CSK, once it has sent one. */
  public Optional<TrafficKey> floorKey() {
    return Optional.ofNullable(floorKey);
  }
}
