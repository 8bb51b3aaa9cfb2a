package dev.muster.server.portal;

/**
 * What it takes to run clients inside the server's process.
 *
 * @param http opens a way in without TLS, and gives its address
 * @param sip a port that needs no TLS
 * @param media where the media ports are reached from here
 * @param accounts may wait for the database
 * @param onStop takes what must be closed while the server still serves
 */
public record Premises(Tickets tickets, Supplier<URI> http, SipUri sip, InetAddress media, Function<McpttId, Optional<User>> accounts, MeterRegistry meters, Consumer<AutoCloseable> onStop) {}
