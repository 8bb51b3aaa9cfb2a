package dev.muster.protocol.net;

import java.net.InetAddress;
import org.jspecify.annotations.Nullable;

/**
 * The way to the media ports, for a client that runs inside a server.
 *
 * @param from the address to send from; null for that of its SIP
 */
public record MediaPath(@Nullable InetAddress from, InetAddress to) {}
