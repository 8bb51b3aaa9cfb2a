package dev.muster.client.internal.calls;

import dev.muster.client.AudioSource;
import dev.muster.client.Call;
import dev.muster.client.MusterException;
import dev.muster.client.internal.audio.SpeechSink;
import dev.muster.core.Commencement;
import dev.muster.core.Condition;
import dev.muster.core.Coordinate;
import dev.muster.core.McpttId;
import dev.muster.protocol.mcptt.Invitations;
import dev.muster.protocol.mcptt.McpttInfo;
import dev.muster.protocol.media.Sdp;
import dev.muster.protocol.net.Loop;
import dev.muster.protocol.sip.InviteSession;
import dev.muster.protocol.sip.ServerTransaction;
import dev.muster.protocol.sip.SipRefusal;
import dev.muster.protocol.sip.SipRequest;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Makes and takes calls. It joins the chat of each affiliated chat group, since nobody is invited
 * to one.
 */
public final class Calls {
  private static final Duration REJOIN_AFTER_END = Duration.ofMillis(300);
  private static final Duration REJOIN_AFTER_REFUSAL = Duration.ofSeconds(5);

  private final Loop loop;
  private final SpeechSink playout;
  private final @Nullable Supplier<AudioSource> microphone;
  private final Supplier<Optional<Coordinate>> location;
  private final BiConsumer<Call, Call.Status> listener;
  private final Runnable askForChats;
  private final List<ClientCall> calls = new CopyOnWriteArrayList<>();

  /** Remote ambient listening, of which the application must show nothing (TS 24.379 11.1.6). */
  private final List<ClientCall> hidden = new CopyOnWriteArrayList<>();

  /** Chats that the user left, and ones that are not to be tried again yet. */
  private final Set<McpttId> left = new HashSet<>();

  private final Set<McpttId> resting = new HashSet<>();

  /** The last refusal of each chat, so that its repeats go untold. */
  private final Map<McpttId, String> refusals = new HashMap<>();

  private @Nullable Line line;

  /**
   * @param askForChats has {@link #followChats} called again
   */
  public Calls(
      Loop loop,
      SpeechSink playout,
      @Nullable Supplier<AudioSource> microphone,
      Supplier<Optional<Coordinate>> location,
      BiConsumer<Call, Call.Status> listener,
      Runnable askForChats) {
    this.loop = loop;
    this.playout = playout;
    this.microphone = microphone;
    this.location = location;
    this.listener = listener;
    this.askForChats = askForChats;
  }

  /** Any thread may ask. */
  public List<Call> all() {
    return List.copyOf(calls);
  }

  /** Null ends every call. */
  public void use(@Nullable Line newLine, String why) {
    line = newLine;
    Stream.concat(calls.stream(), hidden.stream())
        .forEach(call -> call.end(MusterException.Reason.UNAVAILABLE, why));
  }

  /** The running call of the group, upgraded if that is asked, or else a new one. */
  public CompletableFuture<Call> callGroup(Dialling dialling) {
    left.remove(dialling.peer());
    refusals.remove(dialling.peer());
    ClientCall running = ofGroup(dialling.peer()).orElse(null);
    if (running == null) {
      return dial(dialling);
    }
    if (dialling.info().raised() == Condition.NORMAL) {
      return running.progress;
    }
    if (running.status().state() == Call.State.ACTIVE && dialling.namesItsCall()) {
      // The call may end before the upgrade arrives.
      return running
          .reinvite(dialling.info())
          .exceptionallyCompose(
              failure ->
                  running.isEnded() && line != null
                      ? dial(dialling)
                      : CompletableFuture.failedFuture(failure));
    }
    // It waits for no acknowledgements, and only a new INVITE can name a group inside a regroup.
    running.end(MusterException.Reason.REFUSED, "an emergency took its place");
    return dial(dialling);
  }

  public CompletableFuture<Call> dial(Dialling dialling) {
    return begin(dialling).progress;
  }

  private ClientCall begin(Dialling dialling) {
    Surroundings heard = Dialling.isLocalInit(dialling.info()) ? surroundings() : null;
    ClientCall call = add(calls, dialling.kind(), dialling.peer(), dialling.withFloor());
    Optional.ofNullable(heard).ifPresent(call::transmit);
    call.dial(dialling);
    return call;
  }

  private Surroundings surroundings() {
    if (microphone == null) {
      throw new MusterException(MusterException.Reason.REFUSED, "this client has no microphone");
    }
    return new Surroundings(microphone);
  }

  private ClientCall add(
      List<ClientCall> list, Call.Kind kind, McpttId peer, boolean floorControl) {
    if (line == null) {
      throw new MusterException(
          MusterException.Reason.UNAVAILABLE, "the connection to the server is lost");
    }
    ClientCall call = new ClientCall(this, loop, line, kind, peer, floorControl);
    list.add(call);
    return call;
  }

  public void followChats(Set<McpttId> affiliated) {
    left.retainAll(affiliated);
    refusals.keySet().retainAll(affiliated);
    for (McpttId group : affiliated) {
      if (line != null
          && !left.contains(group)
          && !resting.contains(group)
          && ofGroup(group).isEmpty()) {
        begin(Dialling.group(group, /* chat= */ true));
      }
    }
  }

  /** A group call is always answered at once: nobody should miss one for not pressing a button. */
  public void onInvite(ServerTransaction invite) {
    SipRequest request = invite.request();
    InviteSession.check(invite);
    McpttInfo info = McpttInfo.in(request);
    Sdp offer = Sdp.in(request);
    CallMedia.choose(offer);
    McpttId group = info.id(McpttInfo.Field.CALLING_GROUP).orElse(null);
    if (group == null) {
      onPrivateInvite(invite, info, offer);
      return;
    }
    Optional<ClientCall> old = ofGroup(group);
    if (old.filter(ClientCall::awaitsKeys).isPresent()) {
      // That call may never be made, and only after a 503 does the server invite again.
      throw new SipRefusal(503, "this client waits for the group's keys");
    }
    if (old.filter(call -> call.status().state() == Call.State.CALLING).isPresent()) {
      throw new SipRefusal(486, "this client's own INVITE for the group is on its way");
    }
    old.ifPresent(call -> call.end(MusterException.Reason.REFUSED, "the group has a new call"));
    Call.Kind kind =
        info.is(McpttInfo.Field.BROADCAST)
            ? Call.Kind.BROADCAST
            : info.get(McpttInfo.Field.SESSION_TYPE).equals(Optional.of(Invitations.CHAT))
                ? Call.Kind.CHAT
                : Call.Kind.PREARRANGED;
    add(calls, kind, group, offer.floor() != null)
        .receive(invite, offer, info.raised(), /* rings= */ false);
  }

  private void onPrivateInvite(ServerTransaction invite, McpttInfo info, Sdp offer) {
    McpttId caller =
        info.id(McpttInfo.Field.CALLING_USER)
            .orElseThrow(() -> new SipRefusal(400, "mcptt-calling-user-id is missing"));
    boolean ambient =
        info.get(McpttInfo.Field.SESSION_TYPE).equals(Optional.of(Invitations.AMBIENT_LISTENING));
    boolean heard = ambient && !Dialling.isLocalInit(info);
    if (heard && microphone == null) {
      throw new SipRefusal(480, "the device has no microphone");
    }
    ClientCall call =
        add(
            heard ? hidden : calls,
            ambient ? Call.Kind.AMBIENT_LISTENING : Call.Kind.PRIVATE,
            caller,
            offer.floor() != null);
    if (heard) {
      call.transmit(surroundings());
    }
    boolean rings =
        !ambient
            && Invitations.commencement(invite.request()).orElse(Commencement.MANUAL)
                == Commencement.MANUAL;
    call.receive(invite, offer, info.raised(), rings);
  }

  /** The user's own speech needs the microphone. */
  public void yieldMicrophoneTo(Call call, Call.Status status) {
    if (call.kind() != Call.Kind.AMBIENT_LISTENING && status.floor() != Call.Floor.LISTENING) {
      hidden.forEach(listening -> listening.end(MusterException.Reason.REFUSED, "the user talks"));
    }
  }

  Optional<Coordinate> location() {
    return location.get();
  }

  private Optional<ClientCall> ofGroup(McpttId group) {
    return calls.stream().filter(call -> call.isInGroup() && call.peer().equals(group)).findFirst();
  }

  SpeechSink playout() {
    return playout;
  }

  void onHungUp(ClientCall call) {
    if (call.kind() == Call.Kind.CHAT) {
      left.add(call.peer());
    }
  }

  void onChanged(ClientCall call, Call.Status status) {
    McpttId peer = call.peer();
    boolean ended = status.state() == Call.State.ENDED;
    if (hidden.contains(call)) {
      hidden.removeIf(one -> ended && one.equals(call));
      return;
    }
    if (ended) {
      calls.remove(call);
    }
    if (call.kind() == Call.Kind.CHAT && ended) {
      boolean refused = !call.progress.isDone();
      resting.add(peer);
      loop.after(
          refused ? REJOIN_AFTER_REFUSAL : REJOIN_AFTER_END,
          () -> {
            resting.remove(peer);
            askForChats.run();
          });
      if (refused && status.reason().equals(refusals.put(peer, status.reason()))) {
        return;
      }
    } else {
      refusals.remove(peer);
    }
    listener.accept(call, status);
  }
}
