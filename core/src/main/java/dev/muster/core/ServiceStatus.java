package dev.muster.core;

/** Whether a user or a device gets service (TS 22.179 6.13.4). */
public enum ServiceStatus {
  ENABLED,
  TEMPORARILY_DISABLED,
  /** Only an administrator can lift it. */
  PERMANENTLY_DISABLED
}
