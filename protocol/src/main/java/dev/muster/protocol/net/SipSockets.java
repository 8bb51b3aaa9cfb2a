package dev.muster.protocol.net;

import io.netty.bootstrap.Bootstrap;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.buffer.ByteBufUtil;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.FixedRecvByteBufAllocator;
import io.netty.channel.ServerChannelRecvByteBufAllocator;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.WriteBufferWaterMark;
import io.netty.channel.socket.DatagramChannel;
import io.netty.channel.socket.DatagramPacket;
import io.netty.channel.socket.SocketChannel;
import io.netty.channel.socket.nio.NioDatagramChannel;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.netty.handler.ssl.SslHandler;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLParameters;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Opens SIP sockets on a loop. Most methods wait, so call them from another thread. */
public final class SipSockets {
  public static final int DEFAULT_MAX_BYTES = 256 << 10;

  private static final Logger LOG = LoggerFactory.getLogger(SipSockets.class);
  private static final int MAX_DATAGRAM = 65_535;
  private static final int MAX_QUEUED_BYTES = 4 << 20;
  private static final int CONNECT_TIMEOUT_MS = 5_000;

  /** Connections or datagrams. In the kernel's queue, an emergency could not overtake a crowd. */
  private static final int TAKEN_A_TURN = 128;

  private static final WriteBufferWaterMark QUEUE_LIMIT =
      new WriteBufferWaterMark(MAX_QUEUED_BYTES / 2, MAX_QUEUED_BYTES);

  private final Loop loop;
  private final Flow.Listener listener;
  private final int maxBytes;

  public SipSockets(Loop loop, Flow.Listener listener, int maxBytes) {
    this.loop = loop;
    this.listener = listener;
    this.maxBytes = maxBytes;
  }

  /** Listens on TCP and UDP, and returns the port. Port 0 takes one that is free for both. */
  public int listen(InetSocketAddress address) throws IOException {
    for (int attempt = 1; ; attempt++) {
      Channel tcp = accept(address, null);
      try {
        InetSocketAddress bound = new InetSocketAddress(address.getAddress(), port(tcp));
        return port(finish(datagrams().bind(bound)));
      } catch (IOException e) {
        tcp.close().awaitUninterruptibly();
        if (address.getPort() != 0 || attempt == 10) {
          throw e;
        }
      }
    }
  }

  /** Listens for TLS, and returns the port. */
  public int listenTls(InetSocketAddress address, Supplier<SSLEngine> tls) throws IOException {
    return port(accept(address, tls));
  }

  /** Connects by TCP, or by TLS with a check of the server's name. */
  public Flow connect(String host, int port, @Nullable SSLContext tls) throws IOException {
    Channel channel =
        finish(
            dial(
                new InetSocketAddress(host, port),
                tls == null ? null : () -> clientEngine(tls, host, port)));
    SslHandler handshake = channel.pipeline().get(SslHandler.class);
    if (handshake != null && !handshake.handshakeFuture().awaitUninterruptibly().isSuccess()) {
      throw failure(handshake.handshakeFuture().cause());
    }
    // On the loop, so that the flow has seen the connection open.
    loop.run(() -> {});
    StreamFlow flow = channel.pipeline().get(StreamFlow.class);
    if (flow == null) {
      throw new IOException("the server closed the connection");
    }
    return flow;
  }

  /** Connects by TCP without waiting. The result comes on the loop. */
  public CompletableFuture<Flow> connectLater(InetSocketAddress address) {
    CompletableFuture<Flow> flow = new CompletableFuture<>();
    ChannelFuture opening = dial(address, null);
    // In a task of its own, so that the flow has seen the connection open.
    opening.addListener(
        done ->
            loop.execute(
                () -> {
                  StreamFlow opened = opening.channel().pipeline().get(StreamFlow.class);
                  if (done.isSuccess() && opened != null) {
                    flow.complete(opened);
                  } else {
                    flow.completeExceptionally(
                        new IOException("cannot connect to " + address, done.cause()));
                  }
                }));
    return flow;
  }

  private ChannelFuture dial(InetSocketAddress address, @Nullable Supplier<SSLEngine> tls) {
    return new Bootstrap()
        .group(loop.netty())
        .channel(NioSocketChannel.class)
        .option(ChannelOption.CONNECT_TIMEOUT_MILLIS, CONNECT_TIMEOUT_MS)
        .handler(streams(tls))
        .connect(address);
  }

  private static SSLEngine clientEngine(SSLContext tls, String host, int port) {
    SSLEngine engine = tls.createSSLEngine(host, port);
    engine.setUseClientMode(true);
    SSLParameters parameters = engine.getSSLParameters();
    parameters.setEndpointIdentificationAlgorithm("HTTPS");
    engine.setSSLParameters(parameters);
    return engine;
  }

  private Channel accept(InetSocketAddress address, @Nullable Supplier<SSLEngine> tls)
      throws IOException {
    return finish(
        new ServerBootstrap()
            .group(loop.netty())
            .channel(NioServerSocketChannel.class)
            .option(
                ChannelOption.RECVBUF_ALLOCATOR,
                new ServerChannelRecvByteBufAllocator().maxMessagesPerRead(TAKEN_A_TURN))
            .childOption(ChannelOption.SO_KEEPALIVE, true)
            .childHandler(streams(tls))
            .bind(address));
  }

  private ChannelInitializer<SocketChannel> streams(@Nullable Supplier<SSLEngine> tls) {
    return new ChannelInitializer<>() {
      @Override
      protected void initChannel(SocketChannel channel) {
        channel.config().setWriteBufferWaterMark(QUEUE_LIMIT);
        if (tls != null) {
          channel.pipeline().addLast(new SslHandler(tls.get()));
        }
        channel.pipeline().addLast(new StreamFlow(channel, loop, listener, maxBytes));
      }
    };
  }

  private Bootstrap datagrams() {
    return new Bootstrap()
        .group(loop.netty())
        .channel(NioDatagramChannel.class)
        .option(ChannelOption.SO_RCVBUF, MAX_QUEUED_BYTES)
        .option(ChannelOption.WRITE_BUFFER_WATER_MARK, QUEUE_LIMIT)
        .option(
            ChannelOption.RECVBUF_ALLOCATOR,
            new FixedRecvByteBufAllocator(MAX_DATAGRAM).maxMessagesPerRead(TAKEN_A_TURN))
        .handler(
            new SimpleChannelInboundHandler<DatagramPacket>() {
              @Override
              protected void channelRead0(ChannelHandlerContext context, DatagramPacket packet) {
                new DatagramFlow((DatagramChannel) context.channel(), packet.sender())
                    .receive(ByteBufUtil.getBytes(packet.content()), listener);
              }

              @Override
              public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
                LOG.warn("Dropped a SIP datagram", cause);
              }
            });
  }

  private static Channel finish(ChannelFuture opening) throws IOException {
    if (!opening.awaitUninterruptibly().isSuccess()) {
      throw failure(opening.cause());
    }
    return opening.channel();
  }

  private static IOException failure(Throwable cause) {
    return cause instanceof IOException e ? e : new IOException(cause.toString(), cause);
  }

  private static int port(Channel channel) {
    return ((InetSocketAddress) channel.localAddress()).getPort();
  }
}
