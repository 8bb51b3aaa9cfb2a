package dev.muster.server.presence;

import dev.muster.core.Keys;
import dev.muster.core.ServiceStatus;
import dev.muster.core.Words;
import dev.muster.server.base.Json;
import dev.muster.server.base.Refusal;
import dev.muster.server.http.Call;
import dev.muster.server.http.Fields;
import dev.muster.server.http.Reply;
import dev.muster.server.store.Journal;
import dev.muster.server.store.Store;
import dev.muster.server.store.User;
import java.util.List;

/** What the routes of administrators and of dispatchers share about devices. */
public final class Devices {
  private Devices() {}

  public static Reply list(Store store, Journal journal, User user) {
    journal.flush();
    return Reply.json(
        200,
        store.read(tables -> tables.devices().of(user)).entrySet().stream()
            .map(
                device ->
                    Json.object("clientId", device.getKey(), "status", Keys.of(device.getValue())))
            .toList());
  }

  public static String clientId(Call call) {
    String clientId = call.path("clientId");
    if (!ServiceAuthorisation.CLIENT_ID.matcher(clientId).matches() || !clientId.contains(":")) {
      throw Refusal.badRequest(Words.quote(clientId) + " is not a client ID like urn:uuid:...");
    }
    return clientId;
  }

  public static ServiceStatus status(Call call) {
    return Keys.parse(
        ServiceStatus.class,
        "status",
        Fields.of(call.json(), List.of("status")).json().get("status"));
  }
}
