package dev.muster.client;

/** The five permission and capability states of TS 22.179. */
public enum DeviceState {
  /** A user is signed in, and the server is there. */
  ON_NETWORK_USER,
  /** A user is signed in, and the network is up, but the server does not serve. */
  ON_NETWORK_USER_NO_SERVER,
  /** A user is signed in, and the network is down or the user has switched it off. */
  OFF_NETWORK_USER,
  /** Nobody is signed in, and the network is up. */
  ON_NETWORK_UE,
  /** Nobody is signed in, and the network is down. */
  OFF_NETWORK_UE
}
