package dev.muster.server.store;

import java.util.Locale;

/** A device, as the users of one organisation have it. Its client ID compares in any case. */
public record Device(String organization, String clientId) {
  public Device {
    clientId = key(clientId);
  }

  public static String key(String clientId) {
    return clientId.toLowerCase(Locale.ROOT);
  }
}
