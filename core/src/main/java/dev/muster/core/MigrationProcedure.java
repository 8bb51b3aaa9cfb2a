package dev.muster.core;

/** Which system gives a migrating device its profile. */
public enum MigrationProcedure {
  /** The user's primary system, which validates what the partner changed (TS 23.280 10.1.4.3.2). */
  HOME,
  /** The partner system, which fetches it from the primary one (TS 23.280 10.1.4.3.3). */
  PARTNER
}
