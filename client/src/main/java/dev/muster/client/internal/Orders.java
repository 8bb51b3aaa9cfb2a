package dev.muster.client.internal;

import dev.muster.client.MusterException;
import dev.muster.client.Order;
import dev.muster.core.McpttId;
import dev.muster.protocol.mcptt.Exchange;
import dev.muster.protocol.mcptt.Mcptt;
import dev.muster.protocol.mcptt.McpttInfo;
import java.util.List;

/** Carries out what other users ask, in turn with the client's own steps. No method waits. */
record Orders(Engine engine, Listeners listeners) {
  void reply(McpttId to, McpttInfo response) {
    engine.whileOnline(on -> on.respond(to, response));
  }

  /** TS 24.379 10.1.4.2.2. */
  void select(McpttId group, McpttId from) {
    engine.whileOnline(
        on -> {
          String outcome = Exchange.SUCCESS;
          try {
            on.affiliation().add(group, /* select= */ true);
            tell(new Order(Order.Kind.GROUP_SELECTED, from, List.of(group), List.of()));
          } catch (MusterException refused) {
            outcome = Exchange.FAIL;
          }
          reply(
              from,
              Exchange.GROUP_SELECTION
                  .response()
                  .with(McpttInfo.Field.REQUEST_URI, group)
                  .with(McpttInfo.Field.SELECTION_OUTCOME, outcome));
        });
  }

  /** Tells the application, once the client's view shows the change. */
  void tell(Order order) {
    engine.whileOnline(on -> on.affiliation().fetch());
    engine.afterwards(() -> listeners.tell(one -> one.onOrder(order)));
  }

  /** It locks the device now, in case the network goes before the server can say more. */
  void disable(boolean device) {
    engine.whileOnline(
        on -> {
          throw new MusterException(
              MusterException.Reason.TEMPORARILY_DISABLED,
              (device ? Mcptt.DEVICE_IS : "the user is ") + "disabled");
        });
  }

  /** A chat is left while its group is regrouped, and joined again afterwards. */
  void followRegroups() {
    engine.settleSoon();
  }
}
