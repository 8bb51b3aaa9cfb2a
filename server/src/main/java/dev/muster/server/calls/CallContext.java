package dev.muster.server.calls;

import dev.muster.protocol.net.Loop;
import dev.muster.protocol.sip.SipEndpoint;
import dev.muster.server.base.Addresses;
import dev.muster.server.emergency.Emergencies;
import dev.muster.server.media.MediaPlane;
import dev.muster.server.presence.Binding;
import dev.muster.server.store.Journal;
import java.util.function.Consumer;

/**
 * What calls and legs work with, on the SIP loop.
 *
 * @param onLegFreed hears of a client that may now have room for another call
 */
record CallContext(
    Loop loop,
    SipEndpoint endpoint,
    MediaPlane media,
    Addresses addresses,
    Emergencies emergencies,
    Journal journal,
    Running running,
    Consumer<Binding> onLegFreed) {}
