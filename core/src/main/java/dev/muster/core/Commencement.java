package dev.muster.core;

/** How a caller wants a private call answered (TS 23.379 10.7.1). */
public enum Commencement {
  /** At once, unless the callee's client is set to ring. */
  AUTOMATIC,
  /** By the callee. */
  MANUAL,
  /** At once, whatever the callee's client is set to. */
  FORCED
}
