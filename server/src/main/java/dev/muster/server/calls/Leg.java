package dev.muster.server.calls;

import static java.util.Objects.requireNonNull;

import dev.muster.core.Commencement;
import dev.muster.core.Condition;
import dev.muster.core.policy.Warning;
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
import dev.muster.server.emergency.Admitted;
import dev.muster.server.emergency.Emergencies;
import dev.muster.server.floor.FloorRights;
import dev.muster.server.media.MediaLeg;
import dev.muster.server.presence.Binding;
import dev.muster.server.sip.Origin;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One client's part in a call: its dialog, its ports, and what was negotiated with it. It is
 * waiting until {@link #join}, and has ended after {@link #end} or once its client leaves.
 */
final class Leg implements InviteSession.Listener {
  private static final Headers SILENT = Headers.of("Alert-Info", "<file:///dev/null>");
  private static final String INFO_PACKAGE = "g.3gpp.mcptt-info";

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

  /** The call's condition, as the client was last told it. */
  private Condition told = Condition.NORMAL;

  private long beganNs = System.nanoTime();
  private boolean rings;
  private boolean answering;
  private boolean reinviting;
  private boolean replacesInvited;
  private boolean ended;

  private Leg(Session session, Binding binding, Flow flow, boolean withFloor, boolean invited) {
    this.session = session;
    this.context = session.context;
    this.binding = binding;
    this.origin = binding.link().origin();
    this.profileIndex = binding.profile().index();
    this.invited = invited;
    this.media = context.media().open(flow, withFloor, session.condition() != Condition.NORMAL);
    String contact =
        "<"
            + context.endpoint().uri(flow, "mcptt")
            + ";session="
            + session.id
            + ">"
            + Invitations.FEATURE_TAGS
            + ";isfocus";
    this.dialog = new InviteSession(context.endpoint(), flow, contact, this);
    session.add(this);
    context.running().legs.add(binding, this);
  }

  /** For a client that sent an INVITE. */
  static Leg calling(Session session, Binding binding, ServerTransaction invite, Sdp offer) {
    Leg leg = new Leg(session, binding, invite.flow(), offer.floor() != null, /* invited= */ false);
    leg.beganNs = invite.receivedNs();
    leg.theirs = offer;
    Optional.ofNullable(offer.floor())
        .map(Sdp.Floor::priority)
        .ifPresent(limit -> leg.priorityLimit = limit);
    leg.dialog.receive(invite);
    return leg;
  }

  /** Which way an invited client's speech may flow. */
  enum Direction {
    BOTH,
    ONLY_TALKS,
    ONLY_LISTENS
  }

  record Invitation(Commencement how, List<Codec> codecs, boolean withFloor, Direction direction) {}

  static Leg invite(Session session, Binding binding, Invitation invitation) {
    Binding.Link link = binding.link();
    int priority = session.rights(binding).maxPriority();
    Direction direction = invitation.direction();
    Leg leg = new Leg(session, binding, link.flow(), invitation.withFloor(), /* invited= */ true);
    leg.rings = invitation.how() == Commencement.MANUAL;
    leg.ours =
        Sdp.offer(
                new Sdp.Audio(
                    leg.media.audioAddress(),
                    invitation.codecs(),
                    null,
                    direction != Direction.ONLY_TALKS,
                    direction != Direction.ONLY_LISTENS),
                leg.media
                    .floorAddress()
                    .map(
                        at ->
                            new Sdp.Floor(
                                at,
                                true,
                                priority == 0 ? null : priority,
                                false,
                                leg.media.secret()))
                    .orElse(null))
            .with(session.protection(), session.keyMessages());
    SipRequest request =
        SipRequest.initial(
                "INVITE", session.context.addresses().id("mcptt").toString(), link.identity())
            .addressedTo(link.contact())
            .with("P-Asserted-Service", Mcptt.ICSI)
            .with(direction == Direction.ONLY_TALKS ? SILENT : Headers.NONE);
    leg.dialog.invite(
        Invitations.with(
            Invitations.withFeatureTags(leg.offering(request, leg.tell())),
            invitation.how(),
            session.info()));
    return leg;
  }

  /** With our SDP, and the call's condition. */
  private SipRequest offering(SipRequest request, Body info) {
    List<String> priority =
        Stream.ofNullable(session.service.resourcePriorities().get(session.condition())).toList();
    return request
        .with(Headers.NONE.plusEach("Resource-Priority", priority))
        .with(requireNonNull(ours).toBody(version), info);
  }

  private Body tell() {
    Condition before = told;
    told = session.condition();
    return session
        .info()
        .changing(before, told)
        .with(McpttInfo.Field.REQUEST_URI, binding.user())
        .toBody();
  }

  Session session() {
    return session;
  }

  /** When its INVITE was read or sent. */
  long beganNs() {
    return beganNs;
  }

  /** Whether a person has to answer it, whose time is no part of any KPI. */
  boolean rings() {
    return rings;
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

  /** Starts its media, and accepts its INVITE if it sent one. */
  void join(Codec callCodec, boolean firstToTalk, List<String> warnings) {
    codec = callCodec;
    MediaLeg.Peer peer = peer(sdp());
    FloorRights negotiated = negotiated();
    rights = negotiated;
    Sdp.Floor floor = session.relay().hasFloor() ? sdp().floor() : null;
    boolean implicit =
        firstToTalk && floor != null && floor.implicitRequest() && negotiated.denial() == null;
    // Whoever hears that this client is in the call must find it there.
    session.relay().join(media, peer, binding.user(), negotiated, implicit);
    if (!invited) {
      ours = answerTo(sdp(), floor, implicit);
      Body sdp = ours.toBody(version);
      boolean bare = session.isPlain() && session.condition() == Condition.NORMAL;
      dialog.accept(
          context.endpoint().warnings(warnings),
          bare ? new Body[] {sdp} : new Body[] {sdp, tell()});
      informOfAlert(warnings);
    }
    if (implicit) {
      requestFloor();
    }
    update();
  }

  void requestFloor() {
    session.relay().requestImplicitly(media);
  }

  /** TS 24.379 6.3.3.1.18. The alert stays as it was before the request. */
  private void informOfAlert(List<String> warnings) {
    if (warnings.contains(Warning.INFO_PENDING.text())) {
      context
          .loop()
          .execute(
              () -> {
                McpttInfo state =
                    McpttInfo.EMPTY
                        .raising(told)
                        .with(McpttInfo.Field.ALERT, told == Condition.NORMAL);
                dialog.inform(INFO_PACKAGE, state.toBody());
              });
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

  /** Brings its rights, and its client's idea of the call's condition, up to date. */
  void update() {
    if (rights == null) {
      return;
    }
    FloorRights now = negotiated();
    if (!now.equals(rights)) {
      rights = now;
      session.relay().update(media, now);
    }
    if (told != session.condition() && !answering && !reinviting) {
      reinviting = true;
      Body change = tell();
      dialog.reinvite(
          request -> offering(request, change),
          response -> {
            reinviting = false;
            if (response.isSuccess() && !ended) {
              update();
            }
          });
    }
  }

  private FloorRights negotiated() {
    Sdp.Floor floor = sdp().floor();
    return session.rights(binding).negotiated(priorityLimit, floor != null && floor.queueing());
  }

  private MediaLeg.Peer peer(Sdp sdp) {
    Protections.check(session.protection(), sdp, binding);
    Protections.checkNumbering(session.protection(), own(sdp), requireNonNull(codec));
    return new MediaLeg.Peer(
        sdp,
        own(sdp).payloadType(),
        dialog.flow().remote().getAddress(),
        binding.link().hosts(),
        binding.floorKey().filter(key -> sdp.protection().floor()).orElse(null));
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
    Protections.check(session.protection(), answer, binding);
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
  public SipResponse onOffer(SipRequest request) {
    McpttInfo info = McpttInfo.in(request);
    Optional<Sdp> offer = request.body(Sdp.MEDIA_TYPE).map(unused -> Sdp.in(request));
    Optional<MediaLeg.Peer> moved = offer.map(this::peer);
    Admitted admitted = session.admit(this, request, info);
    moved.ifPresent(peer -> session.relay().move(media, peer));
    answering = true;
    try {
      admitted.apply().run();
      admitted.announce().run();
    } finally {
      answering = false;
    }

    offer.filter(unused -> !ended).ifPresent(sdp -> follow(sdp, info.raised() != Condition.NORMAL));
    informOfAlert(admitted.warnings());
    Body sdp = requireNonNull(ours).toBody(version);
    SipResponse answer = SipResponse.of(200).with(context.endpoint().warnings(admitted.warnings()));
    return Emergencies.concerns(info) ? answer.with(sdp, tell()) : answer.with(sdp);
  }

  /** An upgrade may ask for the floor as a first INVITE does. */
  private void follow(Sdp offer, boolean upgrades) {
    Sdp.Floor floor = requireNonNull(ours).floor() == null ? null : offer.floor();
    boolean implicit = upgrades && floor != null && floor.implicitRequest();
    Sdp answer = answerTo(offer, floor, implicit);
    version += answer.equals(ours) ? 0 : 1;
    theirs = offer;
    ours = answer;
    if (implicit) {
      requestFloor();
    }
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
    if (answering) {
      // Its own request has cost it the call, and is answered first.
      context.loop().execute(() -> dialog.end(cause));
    } else {
      dialog.end(cause);
    }
    release();
  }

  private void release() {
    if (!ended) {
      ended = true;
      context.running().legs.remove(binding, this);
      if (hasJoined()) {
        session.relay().leave(media);
      }
      media.close();
    }
  }
}
