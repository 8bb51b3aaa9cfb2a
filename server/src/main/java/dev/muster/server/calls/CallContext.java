package dev.muster.server.calls;

import dev.muster.core.Index;
import dev.muster.protocol.net.Loop;
import dev.muster.protocol.sip.SipEndpoint;
import dev.muster.server.base.Addresses;
import dev.muster.server.media.MediaPlane;
import dev.muster.server.presence.Binding;
import java.util.function.Consumer;

/**
 * What calls and legs work with, on the SIP loop.
 *
 * @param legs each client's legs, oldest first
 * @param onLegFreed hears of a client that may now have room for another call
 */
record CallContext(
    Loop loop,
    SipEndpoint endpoint,
    MediaPlane media,
    Addresses addresses,
    Index<Binding, Leg> legs,
    Consumer<Binding> onLegFreed) {
  int count(Binding binding, Class<? extends Session> kind) {
    return (int) legs.get(binding).stream().filter(leg -> kind.isInstance(leg.session())).count();
  }
}
