package dev.muster.server.calls;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.muster.core.Commencement;
import dev.muster.protocol.mcptt.Invitations;
import dev.muster.protocol.mcptt.Mcptt;
import dev.muster.protocol.mcptt.McpttInfo;
import dev.muster.protocol.media.Codec;
import dev.muster.protocol.media.Sdp;
import dev.muster.protocol.net.Flow;
import dev.muster.protocol.sip.Body;
import dev.muster.protocol.sip.Headers;
import dev.muster.protocol.sip.InviteSession;
import dev.muster.protocol.sip.ServerTransaction;
import dev.muster.protocol.sip.SipMessage;
import dev.muster.protocol.sip.SipRefusal;
import dev.muster.protocol.sip.SipRequest;
import dev.muster.protocol.sip.SipResponse;
import dev.muster.server.floor.FloorRights;
import dev.muster.server.media.MediaLeg;
import dev.muster.server.presence.Binding;
import dev.muster.server.sip.Origin;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One client's part in a call: its dialog, its ports, and what was negotiated with it. It is
 * waiting until {@link #join}, and has ended after {@link #end} or once its client leaves.
 */
final class Leg implements InviteSession.Listener {
  final Binding binding;

  private final Session session;
  private final CallContext context;
  private final Origin origin;
  private final int profileIndex;
  private final MediaLeg media;
  private final InviteSession dialog;
  private final boolean invited;
  private @Nullable Sdp theirs;
  private @Nullable Sdp ours;
  private @Nullable Codec codec;
  private @Nullable FloorRights rights;
  private int priorityLimit = Integer.MAX_VALUE;
  private long version = 1;
  private boolean replacesInvited;
  private boolean ended;

  private Leg(Session session, Binding binding, Flow flow, boolean withFloor, boolean invited) {
    this.session = session;
    this.context = session.context;
    this.binding = binding;
    this.origin = binding.link().origin();
    this.profileIndex = binding.profile().index();
    this.invited = invited;
    this.media = context.media().open(flow, withFloor);
    String contact =
        "<"
            + context.endpoint().uri(flow, "mcptt")
            + ";session="
            + session.id
            + ">"
            + Invitations.FEATURE_TAGS
            + ";isfocus";
    this.dialog = new InviteSession(context.endpoint(), flow, contact, this);
    session.legs.add(this);
    context.legs().add(binding, this);
  }

  /** For a client that sent an INVITE. */
  static Leg calling(Session session, Binding binding, ServerTransaction invite, Sdp offer) {
    Leg leg = new Leg(session, binding, invite.flow(), offer.floor() != null, /* invited= */ false);
    leg.theirs = offer;
    Optional.ofNullable(offer.floor())
        .map(Sdp.Floor::priority)
        .ifPresent(limit -> leg.priorityLimit = limit);
    leg.dialog.receive(invite);
    return leg;
  }

  /**
   * What a client is invited to.
   *
   * @param floorPriority the highest that it may ask for; null without floor control
   */
  record Invitation(
      McpttInfo info, Commencement how, List<Codec> codecs, @Nullable Integer floorPriority) {}

  static Leg invite(Session session, Binding binding, Invitation invitation) {
    Binding.Link link = binding.link();
    Integer priority = invitation.floorPriority();
    Leg leg = new Leg(session, binding, link.flow(), priority != null, /* invited= */ true);
    leg.ours =
        Sdp.offer(
            new Sdp.Audio(leg.media.audioAddress(), invitation.codecs(), null, true, true),
            leg.media
                .floorAddress()
                .map(
                    at ->
                        new Sdp.Floor(
                            at,
                            true,
                            Objects.equals(priority, 0) ? null : priority,
                            false,
                            leg.media.secret()))
                .orElse(null));
    SipRequest request =
        SipRequest.initial(
                "INVITE", session.context.addresses().id("mcptt").toString(), link.identity())
            .addressedTo(link.contact())
            .with("P-Asserted-Service", Mcptt.ICSI)
            .with(
                leg.ours.toBody(leg.version),
                invitation.info().with(McpttInfo.Field.REQUEST_URI, binding.user()).toBody());
    leg.dialog.invite(Invitations.with(Invitations.withFeatureTags(request), invitation.how()));
    return leg;
  }

  Session session() {
    return session;
  }

  /** Whether it is in the call by invitation, and so needs no right to join. */
  boolean wasInvited() {
    return invited || replacesInvited;
  }

  void replace(Leg old) {
    replacesInvited = old.wasInvited();
  }

  /** A core may have come back on a new connection. */
  void followBinding() {
    if (binding.link().origin().equals(origin)) {
      dialog.resume(binding.link().flow());
    }
  }

  boolean hasJoined() {
    return rights != null;
  }

  /** The client's offer or answer. */
  Sdp sdp() {
    return requireNonNull(theirs);
  }

  /** Why the leg cannot outlive a change to its client's binding. */
  Optional<String> obsolete() {
    if (!binding.isBound()) {
      return Optional.of("the client is logged off");
    }
    if (!binding.isConnected() || !binding.link().origin().equals(origin)) {
      return Optional.of("the client lost its connection");
    }
    return binding.profile().index() == profileIndex
        ? Optional.empty()
        : Optional.of("the client changed to another profile");
  }

  void ring() {
    dialog.ring();
  }

  /**
   * Starts its media, and accepts its INVITE if it sent one.
   *
   * @param granted null if the call has no floor control
   */
  void join(
      Codec callCodec, @Nullable FloorRights granted, boolean firstToTalk, List<String> warnings) {
    codec = callCodec;
    MediaLeg.Peer peer = peer(sdp());
    FloorRights negotiated =
        negotiated(requireNonNullElse(granted, new FloorRights(0, false, null, false, false)));
    rights = negotiated;
    Sdp.Floor floor = granted == null ? null : sdp().floor();
    boolean implicit =
        firstToTalk && floor != null && floor.implicitRequest() && negotiated.denial() == null;
    // Whoever hears that this client is in the call must find it there.
    session.relay().join(media, peer, binding.user(), negotiated, implicit);
    if (!invited) {
      ours = answerTo(sdp(), floor, implicit);
      dialog.accept(context.endpoint().warnings(warnings), ours.toBody(version));
    }
    if (implicit) {
      session.relay().requestImplicitly(media);
    }
  }

  /** An answer keeps only what was offered (TS 24.380 14.3). */
  private Sdp answerTo(Sdp offer, Sdp.@Nullable Floor floor, boolean implicit) {
    Sdp.Audio audio = offer.audio();
    int priority = requireNonNull(rights).maxPriority();
    return offer.answer(
        new Sdp.Audio(
            media.audioAddress(), List.of(own(offer)), null, audio.receives(), audio.sends()),
        floor == null
            ? null
            : media
                .floorAddress()
                .map(
                    at ->
                        new Sdp.Floor(
                            at,
                            floor.queueing(),
                            floor.priority() == null ? null : priority,
                            implicit,
                            floor.ssrc() == null ? null : media.secret()))
                .orElse(null));
  }

  void update(FloorRights granted) {
    if (rights != null && !rights.equals(negotiated(granted))) {
      rights = negotiated(granted);
      session.relay().update(media, rights);
    }
  }

  private FloorRights negotiated(FloorRights granted) {
    Sdp.Floor floor = sdp().floor();
    return new FloorRights(
        Math.min(granted.maxPriority(), priorityLimit),
        floor != null && floor.queueing(),
        granted.denial(),
        granted.overrides(),
        granted.hearsBoth());
  }

  private MediaLeg.Peer peer(Sdp sdp) {
    return new MediaLeg.Peer(
        sdp, own(sdp).payloadType(), dialog.flow().remote().getAddress(), binding.link().hosts());
  }

  private Codec own(Sdp sdp) {
    return find(sdp, requireNonNull(codec));
  }

  /** The call's codec, as that party numbers it. */
  static Codec find(Sdp sdp, Codec wanted) {
    return sdp.audio()
        .find(wanted)
        .orElseThrow(
            () ->
                new SipRefusal(
                    488,
                    "the call uses " + (wanted.encoding() + " " + wanted.parameters()).strip()));
  }

  @Override
  public void onRinging() {
    session.onRinging();
  }

  @Override
  public void onAnswered(SipResponse response) {
    Sdp answer = Sdp.in(response);
    theirs = answer;
    Integer offered =
        Optional.ofNullable(requireNonNull(ours).floor()).map(Sdp.Floor::priority).orElse(null);
    // Echoing our offer sets no limit, so a priority that is raised later counts.
    Optional.ofNullable(answer.floor())
        .map(Sdp.Floor::priority)
        .filter(limit -> !limit.equals(offered))
        .ifPresent(limit -> priorityLimit = limit);
    session.onAnswered(this, answer);
  }

  @Override
  public Body onOffer(SipRequest request) {
    if (request.body(Sdp.MEDIA_TYPE).isPresent()) {
      Sdp offer = Sdp.in(request);
      session.relay().move(media, peer(offer));
      Sdp answer =
          answerTo(offer, requireNonNull(ours).floor() == null ? null : offer.floor(), false);
      version += answer.equals(ours) ? 0 : 1;
      theirs = offer;
      ours = answer;
    }
    return requireNonNull(ours).toBody(version);
  }

  @Override
  public void onEnded(SipMessage cause) {
    release();
    session.left(
        this,
        cause instanceof SipResponse response
            ? new SipRefusal(response.status(), response.warnings(), Headers.NONE)
            : new SipRefusal(480, "the other party hung up"),
        /* byClient= */ true);
  }

  void end(SipRefusal cause) {
    dialog.end(cause);
    release();
  }

  private void release() {
    if (!ended) {
      ended = true;
      context.legs().remove(binding, this);
      if (hasJoined()) {
        session.relay().leave(media);
      }
      media.close();
    }
  }
}
