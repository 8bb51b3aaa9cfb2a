package dev.muster.protocol.net;

/** What carries SIP (RFC 3261 18). */
public enum Transport {
  UDP,
  TCP,
  TLS;

  public boolean isReliable() {
    return this != UDP;
  }
}
