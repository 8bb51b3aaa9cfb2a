package dev.muster.server.sip;

import static java.util.Objects.requireNonNull;

import dev.muster.protocol.sip.Dialog;
import dev.muster.protocol.sip.InviteSession;
import dev.muster.protocol.sip.SipEndpoint;
import dev.muster.protocol.sip.SipParser;
import dev.muster.protocol.sip.SipRefusal;
import dev.muster.protocol.sip.SipRequest;
import dev.muster.server.base.Json;
import dev.muster.server.store.Checkpoints;
import java.util.List;

/** The calls of a node that has lost control. They cannot go on, so the next node hangs them up. */
public record Orphans(SipEndpoint endpoint, Checkpoints checkpoints) {
  private static final Checkpoints.Kind KIND = Checkpoints.Kind.CALL;

  public void record() {
    endpoint.onSessions(
        (id, session) -> {
          if (session == null) {
            checkpoints.remove(KIND, id.localTag());
          } else {
            checkpoints.put(
                KIND,
                id.localTag(),
                () ->
                    new Checkpoints.Checkpoint(
                        session.flow(),
                        List.of(),
                        Json.object("dialog", session.dialog().bookmark("BYE").toBytes())));
          }
        });
  }

  public void hangUp(String id, Checkpoints.Checkpoint call) {
    checkpoints.remove(KIND, id);
    Dialog dialog = Dialog.resume((SipRequest) SipParser.parse(call.kept().bytes("dialog")));
    endpoint.send(
        requireNonNull(call.flow()),
        InviteSession.bye(dialog, new SipRefusal(503, "another node has taken over; call again")),
        response -> {});
  }
}
