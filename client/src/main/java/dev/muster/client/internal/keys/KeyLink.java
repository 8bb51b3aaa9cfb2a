package dev.muster.client.internal.keys;

import dev.muster.core.McpttId;
import dev.muster.protocol.sip.Body;
import dev.muster.protocol.sip.SipRequest;
import dev.muster.protocol.sip.SipResponse;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** What keys need of one connection to the server. */
public interface KeyLink {
  /** On the worker. The listener gets each NOTIFY on the loop, until the result is run. */
  Runnable watchKeys(
      List<McpttId> groups,
      List<String> held,
      List<Body> certificate,
      Consumer<SipRequest> onNotify);

  /** How often the server has bound the client on it. A new binding has no CSK. */
  int bindings();

  /** Any thread may. */
  CompletableFuture<SipResponse> uploadKey(List<Body> bodies);
}
