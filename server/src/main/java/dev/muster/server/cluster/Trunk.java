package dev.muster.server.cluster;

/** What passes between the node that has a client's socket and the one in control. */
final class Trunk {
  private Trunk() {}

  /** A SIP message from the client. */
  record Received(long term, FlowId flow, byte[] message) {}

  record Closed(FlowId flow) {}

  /** A SIP message to the client. */
  record Send(long term, FlowId flow, byte[] message) {}

  /** {@link Flow#keep}. If the flow is no more, {@link Closed} answers it. */
  record Keep(FlowId flow) {}

  record Close(FlowId flow) {}

  /** The node was out of sight, and its connections count as lost. */
  record Reset(long term) {}
}
