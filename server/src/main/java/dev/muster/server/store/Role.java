package dev.muster.server.store;

import dev.muster.core.Keys;

/** What an account may administer. */
public enum Role {
  USER,
  AUDITOR,
  ORGANIZATION_ADMINISTRATOR,
  PROVIDER_ADMINISTRATOR;

  /** Its name in the API and the database. */
  public String key() {
    return Keys.of(this);
  }

  public static Role withKey(String key) {
    return Keys.parse(Role.class, "role", key);
  }
}
