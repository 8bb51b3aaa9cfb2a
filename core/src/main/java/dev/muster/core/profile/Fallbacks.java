package dev.muster.core.profile;

import dev.muster.core.catalogue.Values;
import dev.muster.core.configuration.UeInitialConfiguration;

/** The notes to tables A.3: an absent KMS or IdMS address is that of the initial configuration. */
public final class Fallbacks {
  private Fallbacks() {}

  public static UserProfile apply(UserProfile profile, UeInitialConfiguration initial) {
    // The private call list may name a KMS for all of its users, and that comes first.
    String listKms =
        profile.values().has(ProfileCatalogue.PRIVATE_CALL_KMS_URI)
            ? profile.get(ProfileCatalogue.PRIVATE_CALL_KMS_URI)
            : "";
    return new UserProfile(fill(profile.values(), initial, listKms));
  }

  private static Values fill(Values values, UeInitialConfiguration initial, String listKms) {
    return Values.of(
        values.parameters(),
        parameter -> {
          if (!values.get(parameter).equals("")) {
            return values.mapEntries(parameter, entry -> fill(entry, initial, listKms));
          }
          if (parameter.equals(EntryFields.USER_KMS_URI) && !listKms.isEmpty()) {
            return listKms;
          }
          return switch (parameter.fallback()) {
            case NONE -> "";
            case KMS -> initial.kms();
            case IDMS -> initial.tokenEndpoint();
          };
        });
  }
}
