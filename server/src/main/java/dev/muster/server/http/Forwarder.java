package dev.muster.server.http;

import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** Has a request answered by the node that can. Every node mounts the same routes. */
public interface Forwarder {
  /** For a system of one process. */
  Forwarder NONE =
      new Forwarder() {
        @Override
        public String self() {
          return "";
        }

        @Override
        public Handler toController(String route, Handler handler) {
          return handler;
        }

        @Override
        public Handler toNode(String route, Function<Call, String> node, Handler handler) {
          return handler;
        }
      };

  /** It runs on a thread that may wait. */
  interface Handler extends Function<Call, CompletableFuture<Reply>> {
    static Handler of(Function<Call, Reply> handler) {
      return call -> CompletableFuture.completedFuture(handler.apply(call));
    }
  }

  /** The ID of this node, for {@link #toNode}. It has no dot. */
  String self();

  /** For what needs the call server. Without a node in control, the answer is 503. */
  Handler toController(String route, Handler handler);

  /** For what another node may have in memory. If there is no such node, this one answers. */
  Handler toNode(String route, Function<Call, String> node, Handler handler);
}
