package dev.muster.server.store;

import dev.muster.core.Words;
import dev.muster.server.base.Refusal;
import java.util.Arrays;
import java.util.Locale;

/** What an account may administer. */
public enum Role {
  USER,
  AUDITOR,
  ORGANIZATION_ADMINISTRATOR,
  PROVIDER_ADMINISTRATOR;

  /** Its name in the API and the database. */
  public String key() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  public static Role withKey(String key) {
    return Arrays.stream(values())
        .filter(role -> role.key().equals(key))
        .findFirst()
        .orElseThrow(
            () ->
                Refusal.badRequest(
                    "role must be one of %s, not %s"
                        .formatted(
                            Arrays.stream(values()).map(Role::key).toList(), Words.quote(key))));
  }
}
