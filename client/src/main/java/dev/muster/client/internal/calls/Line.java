package dev.muster.client.internal.calls;

import dev.muster.client.internal.keys.Keying;
import dev.muster.core.McpttId;
import dev.muster.protocol.net.Flow;
import dev.muster.protocol.net.MediaPath;
import dev.muster.protocol.sip.SipEndpoint;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * The way to the MCPTT server.
 *
 * @param server its public service identity
 * @param mediaPath where media goes whatever SDP says; empty to follow SDP
 */
public record Line(
    SipEndpoint endpoint,
    Flow flow,
    McpttId user,
    String clientId,
    String server,
    Supplier<Optional<MediaPath>> mediaPath,
    Keying keying) {}
