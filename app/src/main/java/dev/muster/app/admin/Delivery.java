package dev.muster.app.admin;

import com.fasterxml.jackson.databind.JsonNode;
import dev.muster.app.terminal.Terminal;
import java.util.List;

/** Which devices have fetched a change. */
final class Delivery {
  private static final List<String> STATES = List.of("fetched", "pending", "offline", "unknown");

  private Delivery() {}

  /** The subject is the path of a user, a group or a change set. */
  static void print(Terminal terminal, String subject, Output output) {
    JsonNode delivery = SavedLogin.api(terminal).get(subject + "/delivery");
    JsonNode devices = delivery.path("devices");
    output.print(
        terminal,
        delivery,
        () -> {
          terminal.print(
              String.join(
                      ", ",
                      STATES.stream().map(state -> delivery.path(state) + " " + state).toList())
                  + ".");
          if (!devices.isEmpty()) {
            output.table(terminal, devices, "user", "clientId", "state", "fetchedAt");
          }
          int more =
              STATES.stream().mapToInt(state -> delivery.path(state).asInt()).sum()
                  - devices.size();
          if (more > 0) {
            terminal.print("... and " + Output.count(more, "more device") + ".");
          }
        });
  }
}
