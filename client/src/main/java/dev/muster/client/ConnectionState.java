package dev.muster.client;

/** How a client stands with its server. Later releases may add states. */
public enum ConnectionState {
  /** No user has signed in, or the server ended the sign-in. */
  SIGNED_OUT,
  /** Authorised for MCPTT, with an active profile. */
  AUTHORISED,
  /** Signed in with no usable profile. The client is authorised as soon as one is. */
  NO_ACTIVE_PROFILE,
  /** The connection is lost. The client keeps what it knows, and keeps trying. */
  RECONNECTING,
  /** The user or the device is temporarily disabled. The client comes back once it is enabled. */
  DISABLED
}
