package dev.muster.server.portal;

import dev.muster.core.McpttId;
import dev.muster.protocol.net.MediaPath;
import dev.muster.protocol.sip.SipUri;
import dev.muster.server.identity.Tickets;
import dev.muster.server.store.User;
import io.micrometer.core.instrument.MeterRegistry;
import java.net.URI;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * What it takes to run clients inside the server's process.
 *
 * @param http opens a way in without TLS, and gives its address
 * @param sip a port that needs no TLS
 * @param media the way to the media ports, which moves with control
 * @param accounts may wait for the database
 * @param onStop takes what must be closed while the server still serves
 */
public record Premises(
    Tickets tickets,
    Supplier<URI> http,
    SipUri sip,
    Supplier<MediaPath> media,
    Function<McpttId, Optional<User>> accounts,
    MeterRegistry meters,
    Consumer<AutoCloseable> onStop) {}
