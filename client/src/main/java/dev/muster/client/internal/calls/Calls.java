package dev.muster.client.internal.calls;

import dev.muster.client.Call;
import dev.muster.client.MusterException;
import dev.muster.client.internal.audio.Playout;
import dev.muster.core.Commencement;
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
import org.jspecify.annotations.Nullable;

/**
 * Makes and takes calls. It joins the chat of each affiliated chat group, since nobody is invited
 * to one.
 */
public final class Calls {
  private static final Duration REJOIN_AFTER_END = Duration.ofMillis(300);
  private static final Duration REJOIN_AFTER_REFUSAL = Duration.ofSeconds(5);

  private final Loop loop;
  private final Playout playout;
  private final BiConsumer<Call, Call.Status> listener;
  private final Runnable askForChats;
  private final List<ClientCall> calls = new CopyOnWriteArrayList<>();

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
      Loop loop, Playout playout, BiConsumer<Call, Call.Status> listener, Runnable askForChats) {
    this.loop = loop;
    this.playout = playout;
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
    calls.forEach(call -> call.end(why));
  }

  /** The running call of the group, or else a new one. */
  public CompletableFuture<Call> callGroup(McpttId group, boolean chat) {
    left.remove(group);
    refusals.remove(group);
    return ofGroup(group)
        .orElseGet(
            () ->
                dial(
                    chat ? Call.Kind.CHAT : Call.Kind.PREARRANGED,
                    group,
                    Commencement.AUTOMATIC,
                    true))
        .progress;
  }

  public CompletableFuture<Call> callUser(McpttId user, Commencement how, boolean floorControl) {
    return dial(Call.Kind.PRIVATE, user, how, floorControl).progress;
  }

  private ClientCall dial(Call.Kind kind, McpttId peer, Commencement how, boolean floorControl) {
    ClientCall call = add(kind, peer, floorControl);
    call.dial(how);
    return call;
  }

  private ClientCall add(Call.Kind kind, McpttId peer, boolean floorControl) {
    if (line == null) {
      throw new MusterException(
          MusterException.Reason.UNAVAILABLE, "the connection to the server is lost");
    }
    ClientCall call = new ClientCall(this, loop, line, kind, peer, floorControl);
    calls.add(call);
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
        dial(Call.Kind.CHAT, group, Commencement.AUTOMATIC, true);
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
      McpttId caller =
          info.id(McpttInfo.Field.CALLING_USER)
              .orElseThrow(() -> new SipRefusal(400, "mcptt-calling-user-id is missing"));
      boolean rings =
          Invitations.commencement(request).orElse(Commencement.MANUAL) == Commencement.MANUAL;
      add(Call.Kind.PRIVATE, caller, offer.floor() != null).receive(invite, offer, rings);
      return;
    }
    Optional<ClientCall> old = ofGroup(group);
    if (old.filter(call -> call.status().state() == Call.State.CALLING).isPresent()) {
      throw new SipRefusal(486, "this client's own INVITE for the group is on its way");
    }
    old.ifPresent(call -> call.end("the group has a new call"));
    add(Call.Kind.PREARRANGED, group, offer.floor() != null)
        .receive(invite, offer, /* rings= */ false);
  }

  private Optional<ClientCall> ofGroup(McpttId group) {
    return calls.stream()
        .filter(call -> call.kind() != Call.Kind.PRIVATE && call.peer().equals(group))
        .findFirst();
  }

  Playout playout() {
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
