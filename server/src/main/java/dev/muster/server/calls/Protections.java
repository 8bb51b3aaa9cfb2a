package dev.muster.server.calls;

import dev.muster.core.Protection;
import dev.muster.core.group.Group;
import dev.muster.core.policy.Denial;
import dev.muster.core.policy.GroupPolicy;
import dev.muster.core.policy.Warning;
import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.protocol.media.Codec;
import dev.muster.protocol.media.Sdp;
import dev.muster.protocol.sip.SipRefusal;
import dev.muster.server.presence.Binding;
import java.util.Optional;

/** Holds each leg to its call's protection. Nothing is negotiated down. */
final class Protections {
  private Protections() {}

  static Optional<Denial> barred(Group group, Binding client) {
    return GroupPolicy.throughGateway(group).filter(denial -> client.link().caller().isGateway());
  }

  /** Refuses with 488 unless the client's offer or answer is protected as the call is. */
  static void check(Protection call, Sdp sdp, Binding client) {
    Sdp.Floor floor = sdp.floor();
    if (!sdp.protection().equals(call.withFloor(floor != null))) {
      throw new SipRefusal(
          488,
          "the call is to be made with %s, and the SDP is %s (protect-media, protect-floor-control-signalling)"
              .formatted(
                  call.any() ? call : "no protection",
                  sdp.protection().any() ? "for " + sdp.protection() : "in clear"));
    }
    if (floor != null && call.floor() && (floor.ssrc() == null || client.floorKey().isEmpty())) {
      throw new SipRefusal(488, "protected floor control needs the client's CSK and mc_floor_ssrc");
    }
  }

  /** SRTP covers the payload type, so the relay cannot number it for each leg. */
  static void checkNumbering(Protection call, Codec own, Codec ofCall) {
    if (call.media() && own.payloadType() != ofCall.payloadType()) {
      throw new SipRefusal(
          488,
          "the protected call has %s as payload type %d"
              .formatted(ofCall.name(), ofCall.payloadType()));
    }
  }

  /** The caller's two rights (TS 24.379 11.1.1.3). */
  static void checkPrivate(Sdp offer, Binding caller) {
    Protection wanted = offer.protection();
    SipRefusal.check(
        Warning.NOT_ALLOWED
            .without(ProfileCatalogue.ALLOW_PRIVATE_CALL_MEDIA_PROTECTION, caller.profile())
            .filter(denial -> wanted.media()));
    SipRefusal.check(
        Warning.NOT_ALLOWED
            .without(ProfileCatalogue.ALLOW_PRIVATE_CALL_FLOOR_CONTROL_PROTECTION, caller.profile())
            .filter(denial -> wanted.floor()));
    if (wanted.media() && offer.keyMessages().isEmpty()) {
      throw new SipRefusal(488, "a protected private call needs a=key-mgmt:mikey");
    }
    check(wanted, offer, caller);
  }
}
