package dev.muster.client.internal.calls;

import static java.util.stream.Collectors.joining;

import dev.muster.client.Call;
import dev.muster.client.MusterException;
import dev.muster.core.Commencement;
import dev.muster.core.Condition;
import dev.muster.core.Coordinate;
import dev.muster.core.McpttId;
import dev.muster.protocol.mcptt.Invitations;
import dev.muster.protocol.mcptt.LocationInfo;
import dev.muster.protocol.mcptt.Mcptt;
import dev.muster.protocol.mcptt.McpttInfo;
import dev.muster.protocol.mcptt.ResourceList;
import dev.muster.protocol.media.Sdp;
import dev.muster.protocol.sip.Body;
import dev.muster.protocol.sip.SipRequest;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What an INVITE asks for (TS 24.379 10.1.1.2.1, 10.1.2.2.1, 11.1.1.2.1, 11.1.6.2).
 *
 * @param callees empty for a group call
 */
public record Dialling(
    Call.Kind kind,
    McpttId peer,
    McpttInfo info,
    List<McpttId> callees,
    Commencement how,
    boolean withFloor) {
  public static Dialling group(McpttId group, boolean chat) {
    McpttInfo info =
        type(chat ? Invitations.CHAT : Invitations.PREARRANGED)
            .with(McpttInfo.Field.REQUEST_URI, group);
    return new Dialling(
        chat ? Call.Kind.CHAT : Call.Kind.PREARRANGED,
        group,
        info,
        List.of(),
        Commencement.AUTOMATIC,
        true);
  }

  /** The server names the call when it answers. */
  public static Dialling area(McpttId server, List<Coordinate> corners) {
    if (corners.size() < 3) {
      throw new MusterException(MusterException.Reason.REFUSED, "an area has at least 3 corners");
    }
    Dialling call = group(server, false).asBroadcast();
    return call.with(
        call.kind,
        call.info.with(
            McpttInfo.Field.AREA,
            corners.stream().map(Coordinate::toString).collect(joining(" "))));
  }

  public static Dialling user(McpttId user, Commencement how, boolean withFloor) {
    return new Dialling(
        Call.Kind.PRIVATE, user, type(Invitations.PRIVATE), List.of(user), how, withFloor);
  }

  public static Dialling firstToAnswer(List<McpttId> users) {
    if (users.isEmpty()) {
      throw new MusterException(MusterException.Reason.REFUSED, "name the users to call");
    }
    return new Dialling(
        Call.Kind.PRIVATE,
        users.get(0),
        type(Invitations.FIRST_TO_ANSWER),
        users,
        Commencement.MANUAL,
        true);
  }

  public static Dialling ambient(McpttId user, String type) {
    return new Dialling(
        Call.Kind.AMBIENT_LISTENING,
        user,
        Invitations.ambientListening(type),
        List.of(user),
        Commencement.FORCED,
        true);
  }

  /** The server judges an emergency by the group that it names, even while that is regrouped. */
  public Dialling naming(McpttId group) {
    return with(kind, info.with(McpttInfo.Field.REQUEST_URI, group));
  }

  boolean namesItsCall() {
    return info.id(McpttInfo.Field.REQUEST_URI).equals(Optional.of(peer));
  }

  public Dialling asBroadcast() {
    return with(Call.Kind.BROADCAST, info.with(McpttInfo.Field.BROADCAST, true));
  }

  public Dialling raising(Condition condition) {
    return with(kind, info.raising(condition).with(McpttInfo.Field.ALERT, false));
  }

  private Dialling with(Call.Kind newKind, McpttInfo newInfo) {
    return new Dialling(newKind, peer, newInfo, callees, how, withFloor);
  }

  private static McpttInfo type(String sessionType) {
    return McpttInfo.EMPTY.with(McpttInfo.Field.SESSION_TYPE, sessionType);
  }

  /** Whether it is ambient listening in which the caller is the one who is heard. */
  static boolean isLocalInit(McpttInfo info) {
    return info.get(McpttInfo.Field.AMBIENT_LISTENING_TYPE)
        .equals(Optional.of(Invitations.LOCAL_INIT));
  }

  SipRequest toInvite(Line line, @Nullable Sdp offer, Optional<Coordinate> location) {
    SipRequest invite =
        Invitations.withFeatureTags(
                SipRequest.initial("INVITE", line.user().toString(), line.server()))
            .with("P-Preferred-Service", Mcptt.ICSI);
    List<Body> bodies =
        bodies(offer, info.with(McpttInfo.Field.CLIENT_ID, line.clientId()), location);
    if (!callees.isEmpty()) {
      invite = Invitations.with(invite, how, info);
      bodies.add(ResourceList.of(callees).toBody());
    }
    return invite.with(bodies.toArray(Body[]::new));
  }

  /** An emergency carries the location. */
  static List<Body> bodies(@Nullable Sdp offer, McpttInfo info, Optional<Coordinate> location) {
    List<Body> bodies =
        new ArrayList<>(
            offer == null ? List.of(info.toBody()) : List.of(offer.toBody(1), info.toBody()));
    location
        .filter(place -> info.raised() != Condition.NORMAL)
        .ifPresent(place -> bodies.add(LocationInfo.report(place, true)));
    return bodies;
  }
}
