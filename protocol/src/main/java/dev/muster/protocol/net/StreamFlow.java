package dev.muster.protocol.net;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.muster.protocol.sip.SipMessage;
import dev.muster.protocol.sip.SipParser;
import dev.muster.protocol.sip.SipRefusal;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.socket.SocketChannel;
import io.netty.handler.codec.ByteToMessageDecoder;
import io.netty.handler.ssl.SslHandler;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import javax.net.ssl.SSLPeerUnverifiedException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** SIP over TCP or TLS: finds where messages end (RFC 3261 18.3), and keeps the flow alive. */
@SuppressWarnings("FutureReturnValueIgnored") // A failed write closes the channel, which we see.
final class StreamFlow extends ByteToMessageDecoder implements Flow {
  private static final Logger LOG = LoggerFactory.getLogger(StreamFlow.class);
  private static final byte[] PING = {'\r', '\n', '\r', '\n'};
  private static final byte[] PONG = {'\r', '\n'};
  private static final Duration ANONYMOUS_LIMIT = Duration.ofMinutes(5);
  private static final Duration PING_INTERVAL = Duration.ofSeconds(20);
  private static final Duration PONG_LIMIT = Duration.ofSeconds(10);

  private final SocketChannel channel;
  private final Scheduler scheduler;
  private final Listener listener;
  private final int maxBytes;
  private final boolean accepted;
  private InetSocketAddress local = new InetSocketAddress(0);
  private InetSocketAddress remote = local;
  private Scheduler.Timer timer = Scheduler.Timer.NONE;
  private @Nullable SipMessage head;
  private int bodyLength;
  private int searched;
  private int blankLines;
  private boolean heard;
  private boolean closing;

  StreamFlow(SocketChannel channel, Scheduler scheduler, Listener listener, int maxBytes) {
    this.channel = channel;
    this.scheduler = scheduler;
    this.listener = listener;
    this.maxBytes = maxBytes;
    this.accepted = channel.parent() != null;
  }

  @Override
  public void channelActive(ChannelHandlerContext context) {
    // A closed channel no longer knows them.
    local = requireNonNullElse(channel.localAddress(), local);
    remote = requireNonNullElse(channel.remoteAddress(), remote);
    timer =
        accepted
            ? scheduler.after(ANONYMOUS_LIMIT, this::close)
            : scheduler.after(PING_INTERVAL, this::ping);
  }

  /** RFC 5626 4.4.1. */
  private void ping() {
    heard = false;
    send(PING);
    timer =
        scheduler.after(
            PONG_LIMIT,
            () -> {
              if (heard) {
                timer = scheduler.after(PING_INTERVAL, this::ping);
              } else {
                channel.close();
              }
            });
  }

  @Override
  protected void decode(ChannelHandlerContext context, ByteBuf in, List<Object> unused) {
    heard = true;
    try {
      while (!closing && (head != null || readHead(in)) && in.readableBytes() >= bodyLength) {
        SipMessage message = requireNonNull(head).withContent(take(in, bodyLength));
        head = null;
        listener.onMessage(this, message);
      }
    } catch (SipRefusal refusal) {
      // Where the next message starts is unknown, so the connection is of no more use.
      if (head != null) {
        listener.onUnreadable(this, head, refusal);
      }
      LOG.debug("Closing {}: {}", this, refusal.getMessage());
      close();
    }
    if (closing) {
      in.skipBytes(in.readableBytes());
    }
  }

  private boolean readHead(ByteBuf in) {
    while (in.isReadable() && in.getUnsignedByte(in.readerIndex()) <= ' ') {
      if (in.readByte() == '\n' && ++blankLines == 2 && accepted) {
        blankLines = 0;
        send(PONG);
      }
    }
    int length = SipParser.headLength(in.nioBuffer(), searched);
    if (length < 0 && in.readableBytes() <= maxBytes) {
      searched = Math.max(0, in.readableBytes() - 3);
      return false;
    }
    searched = 0;
    blankLines = 0;
    byte[] bytes = take(in, length < 0 ? maxBytes : length);
    SipMessage parsed = SipParser.head(bytes, bytes.length);
    head = parsed;
    long declared = SipParser.contentLength(parsed, 0);
    if (length < 0 || length + declared > maxBytes) {
      throw new SipRefusal(513, "the message exceeds the limit of " + maxBytes + " bytes");
    }
    bodyLength = (int) declared;
    return true;
  }

  private static byte[] take(ByteBuf in, int length) {
    return ByteBufUtil.getBytes(in.readSlice(length));
  }

  @Override
  public void channelInactive(ChannelHandlerContext context) throws Exception {
    super.channelInactive(context);
    timer.cancel();
    listener.onClosed(this);
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    LOG.debug("Closing {}", this, cause);
    channel.close();
  }

  @Override
  public Transport transport() {
    return channel.pipeline().get(SslHandler.class) == null ? Transport.TCP : Transport.TLS;
  }

  @Override
  public InetSocketAddress local() {
    return local;
  }

  @Override
  public InetSocketAddress remote() {
    return remote;
  }

  @Override
  public void send(byte[] message) {
    if (channel.isWritable()) {
      channel.writeAndFlush(Unpooled.wrappedBuffer(message));
    } else {
      // A peer that does not read may not hold our memory.
      channel.close();
    }
  }

  @Override
  public boolean isOpen() {
    return channel.isActive() && !closing;
  }

  @Override
  public void close() {
    closing = true;
    channel.writeAndFlush(Unpooled.EMPTY_BUFFER).addListener(ChannelFutureListener.CLOSE);
  }

  @Override
  public boolean isCertified() {
    SslHandler tls = channel.pipeline().get(SslHandler.class);
    try {
      return tls != null && tls.engine().getSession().getPeerCertificates().length > 0;
    } catch (SSLPeerUnverifiedException e) {
      return false;
    }
  }

  @Override
  public void keep() {
    if (accepted) {
      timer.cancel();
    }
  }

  @Override
  public String toString() {
    return transport() + " " + remote();
  }
}
