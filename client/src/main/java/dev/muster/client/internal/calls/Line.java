package dev.muster.client.internal.calls;

import dev.muster.client.internal.keys.Keying;
import dev.muster.core.McpttId;
import dev.muster.protocol.net.Flow;
import dev.muster.protocol.sip.SipEndpoint;
import java.net.InetAddress;
import org.jspecify.annotations.Nullable;

/**
 * The way to the MCPTT server.
 *
 * @param server its public service identity
 * @param mediaHost where media goes whatever SDP says; null to follow SDP
 */
public record Line(
    SipEndpoint endpoint,
    Flow flow,
    McpttId user,
    String clientId,
    String server,
    @Nullable InetAddress mediaHost,
    Keying keying) {}
