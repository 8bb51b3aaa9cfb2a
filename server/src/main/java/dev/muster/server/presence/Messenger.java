package dev.muster.server.presence;

import static java.util.stream.Collectors.toMap;

import dev.muster.protocol.mcptt.Invitations;
import dev.muster.protocol.mcptt.Mcptt;
import dev.muster.protocol.mcptt.McpttInfo;
import dev.muster.protocol.sip.Body;
import dev.muster.protocol.sip.SipEndpoint;
import dev.muster.protocol.sip.SipResponse;
import dev.muster.server.base.Addresses;
import dev.muster.server.base.Json;
import dev.muster.server.sip.Incoming;
import dev.muster.server.store.Kept;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;

/** Sends MESSAGE to clients, down the flow of their binding. */
public record Messenger(SipEndpoint endpoint, Addresses addresses) {
  /** The receiver's ID is added to the mcptt-info. */
  public record Letter(McpttInfo info, List<Body> attachments) {
    public static Letter of(McpttInfo info, Body... attachments) {
      return new Letter(info, List.of(attachments));
    }

    static Letter of(Kept kept) {
      Map<McpttInfo.Field, String> fields = new EnumMap<>(McpttInfo.Field.class);
      kept.part("info")
          .orElseThrow()
          .json()
          .forEach(
              (field, value) ->
                  fields.put(McpttInfo.Field.valueOf(field.toString()), value.toString()));
      Kept bodies = kept.part("attachments").orElseThrow();
      return new Letter(
          new McpttInfo(fields),
          bodies.json().keySet().stream()
              .map(Object::toString)
              .map(type -> new Body(type, bodies.bytes(type)))
              .toList());
    }

    Map<String, ?> toJson() {
      return Json.object(
          "info",
          info.fields().entrySet().stream()
              .collect(toMap(field -> field.getKey().name(), Map.Entry::getValue)),
          "attachments",
          attachments.stream().collect(toMap(Body::type, Body::content)));
    }
  }

  public void send(Binding to, Letter letter, Consumer<SipResponse> onFinal) {
    List<Body> bodies = new ArrayList<>(letter.attachments());
    bodies.add(0, letter.info().with(McpttInfo.Field.REQUEST_URI, to.user()).toBody());
    Binding.Link link = to.link();
    endpoint.send(
        link.flow(),
        Invitations.message(addresses.id("mcptt").toString(), link.identity(), bodies)
            .addressedTo(link.contact())
            .with("P-Asserted-Service", Mcptt.ICSI),
        onFinal);
  }

  public void send(Binding to, Letter letter) {
    send(to, letter, response -> {});
  }

  /**
   * Answers the request with 200 once one of the clients has taken the letter, or else with 480.
   */
  public void relay(Incoming incoming, List<Binding> clients, Letter letter) {
    Set<Binding> awaited = new HashSet<>(clients);
    for (Binding client : clients) {
      send(
          client,
          letter,
          response -> {
            awaited.remove(client);
            if (response.isSuccess() || awaited.isEmpty()) {
              incoming.respond(SipResponse.of(response.isSuccess() ? 200 : 480));
            }
          });
    }
  }
}
