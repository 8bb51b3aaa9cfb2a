package dev.muster.protocol.net;

import dev.muster.protocol.sip.SipMessage;
import dev.muster.protocol.sip.SipParser;
import dev.muster.protocol.sip.SipRefusal;
import io.netty.buffer.Unpooled;
import io.netty.channel.socket.DatagramChannel;
import io.netty.channel.socket.DatagramPacket;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.Arrays;

/** SIP over UDP, with one peer. */
public record DatagramFlow(DatagramChannel channel, InetSocketAddress remote) implements Flow {
  @Override
  public Transport transport() {
    return Transport.UDP;
  }

  @Override
  public InetSocketAddress local() {
    return channel.localAddress();
  }

  @Override
  @SuppressWarnings("FutureReturnValueIgnored") // The transaction repeats what is lost.
  public void send(byte[] message) {
    if (channel.isWritable()) {
      channel.writeAndFlush(new DatagramPacket(Unpooled.wrappedBuffer(message), remote));
    }
  }

  @Override
  public boolean isOpen() {
    return channel.isOpen();
  }

  @Override
  public void close() {}

  void receive(byte[] datagram, Listener listener) {
    int length = SipParser.headLength(ByteBuffer.wrap(datagram), 0);
    int start = length < 0 ? datagram.length : length;
    SipMessage head;
    try {
      head = SipParser.head(datagram, start);
    } catch (SipRefusal notSip) {
      return;
    }
    try {
      long declared = SipParser.contentLength(head, datagram.length - start);
      if (declared > datagram.length - start) {
        throw new SipRefusal(400, "the body is shorter than Content-Length");
      }
      byte[] body = Arrays.copyOfRange(datagram, start, start + (int) declared);
      listener.onMessage(this, head.withContent(body));
    } catch (SipRefusal refusal) {
      listener.onUnreadable(this, head, refusal);
    }
  }

  @Override
  public String toString() {
    return "UDP " + remote;
  }
}
