package dev.muster.client.internal;

import dev.muster.client.internal.audio.SpeechSink;
import dev.muster.core.McpttId;
import dev.muster.protocol.net.MediaPath;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A program in the server's own process that runs a client for a device elsewhere, such as a
 * browser tab. Such a client differs only in how it reaches the server and in passing speech on
 * undecoded.
 */
public interface Gateway extends SpeechSink {
  /** The way to the server, which the gateway's clients share. */
  Http http();

  /** The way to the server's media ports, whatever it tells clients beyond a NAT. */
  MediaPath mediaPath();

  /** In place of the identity server. An empty scope is all that the sign-in has. */
  TokenSet tokens(String scope);

  /** Whether the client is to follow who is affiliated to each of its groups. */
  boolean watchesRosters();

  /** On the listeners' thread. Null is a group that is no longer watched. */
  void onRoster(McpttId group, @Nullable Roster roster);

  /** A group's affiliated members, or else why they are not listed. */
  record Roster(List<McpttId> members, String refusal) {}
}
