package dev.muster.client.internal.keys;
import java.util.concurrent.CompletableFuture;
import dev.muster.protocol.sip.Body;
import dev.muster.core.McpttId;
import dev.muster.protocol.sip.SipRequest;
import java.util.function.Consumer;
import java.util.List;
import dev.muster.protocol.sip.SipResponse;

/** What keys need of one connection to the server. */
public interface KeyLink {
  /** On the worker. The listener gets each NOTIFY on the loop, until the result is run. */
  Runnable watchKeys(List<McpttId> groups, List<String> held, List<Body> certificate, Consumer<SipRequest> onNotify);

  /** Any thread may. */
  CompletableFuture<SipResponse> uploadKey(List<Body> bodies);
}
