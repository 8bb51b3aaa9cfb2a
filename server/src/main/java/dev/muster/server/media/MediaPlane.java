package dev.muster.server.media;

import static java.util.Objects.requireNonNullElse;

import dev.muster.core.Keys;
import dev.muster.core.Secrets;
import dev.muster.protocol.keys.KeyException;
import dev.muster.protocol.net.Flow;
import dev.muster.protocol.net.Loop;
import dev.muster.protocol.net.UdpPort;
import dev.muster.protocol.sip.SipRefusal;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.Queue;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The media loop and its ports. Signalling has another loop, so it never delays a packet. */
public final class MediaPlane {
  /** Ports that another process holds are skipped, but not without end. */
  private static final int MAX_BIND_ATTEMPTS = 64;

  /** The share of the ports that only emergency and imminent peril calls get. */
  private static final int RESERVED_ONE_IN = 20;

  final Loop loop;
  final BooleanSupplier mayAct;
  final Counter relayed;
  final Counter fromStrangers;
  final Counter malformed;
  final Counter withoutFloor;

  private final Kpis kpis;
  private final MeterRegistry meters;
  private final InetAddress bind;
  private final @Nullable InetAddress advertised;
  private final Queue<Runnable> tasks = new ConcurrentLinkedQueue<>();
  private final Deque<Integer> free;
  private final int forOrdinaryCalls;
  private final Set<Integer> inUse = ConcurrentHashMap.newKeySet();

  /**
   * @param advertised what SDP gives; null for the address that the client's SIP reached
   * @param mayAct whether this node has control; without it nothing is sent
   */
  public MediaPlane(
      Loop loop,
      InetAddress bind,
      @Nullable InetAddress advertised,
      PortRange range,
      BooleanSupplier mayAct,
      MeterRegistry meters) {
    this.mayAct = mayAct;
    this.loop = loop;
    this.bind = bind;
    this.meters = meters;
    this.advertised = advertised;
    // Even ports only (RFC 3550 11), in an order that a stranger cannot predict.
    List<Integer> ports =
        new ArrayList<>(
            IntStream.rangeClosed(range.first(), range.last())
                .filter(port -> port % 2 == 0)
                .boxed()
                .toList());
    Collections.shuffle(ports, new Random(ByteBuffer.wrap(Secrets.randomBytes(8)).getLong()));
    forOrdinaryCalls = ports.size() - ports.size() / RESERVED_ONE_IN;
    this.free = new ConcurrentLinkedDeque<>(ports);
    kpis = new Kpis(meters);
    relayed = meters.counter("muster.media.relayed");
    fromStrangers = meters.counter("muster.media.dropped", "cause", "stranger");
    malformed = meters.counter("muster.media.dropped", "cause", "malformed");
    withoutFloor = meters.counter("muster.media.dropped", "cause", "no_floor");
    meters.gauge("muster.media.ports", inUse, Set::size);
  }

  public Kpis kpis() {
    return kpis;
  }

  /** Opens the ports of one participant, or refuses with 500. */
  public MediaLeg open(Flow signalling, boolean withFloor, boolean urgent) {
    if (!urgent && inUse.size() + (withFloor ? 2 : 1) > forOrdinaryCalls) {
      throw noPort();
    }
    UdpPort audio = take();
    try {
      return new MediaLeg(
          this,
          requireNonNullElse(advertised, signalling.local().getAddress()),
          audio,
          withFloor ? take() : null);
    } catch (SipRefusal exhausted) {
      release(audio);
      throw exhausted;
    }
  }

  private UdpPort take() {
    for (int attempt = 0; attempt < MAX_BIND_ATTEMPTS && !free.isEmpty(); attempt++) {
      int port = free.remove();
      try {
        UdpPort opened = new UdpPort(new InetSocketAddress(bind, port));
        inUse.add(port);
        return opened;
      } catch (IOException taken) {
        free.add(port);
      }
    }
    throw noPort();
  }

  void countDrop(KeyException.Fault fault) {
    meters.counter("muster.media.dropped", "cause", Keys.of(fault)).increment();
  }

  private static SipRefusal noPort() {
    return new SipRefusal(500, "no media port is free");
  }

  /** It goes to the back, so that late packets of the last call do not reach the next. */
  void release(UdpPort port) {
    port.close();
    inUse.remove(port.local().getPort());
    free.add(port.local().getPort());
  }

  /** Whether the address is one of our own ports, which a client on this host could name. */
  boolean isOwn(InetSocketAddress address) {
    InetAddress host = address.getAddress();
    return inUse.contains(address.getPort())
        && (host.equals(bind)
            || host.equals(advertised)
            || (bind.isAnyLocalAddress() && host.isLoopbackAddress()));
  }

  /** Has the loop run the task: in order, and before any packet that arrives from now on. */
  void execute(Runnable task) {
    tasks.add(task);
    loop.execute(this::runTasks);
  }

  void runTasks() {
    for (Runnable task = tasks.poll(); task != null; task = tasks.poll()) {
      task.run();
    }
  }

  /** Returns once the loop has done all that it was told so far. */
  public void settle() {
    loop.run(() -> {});
  }
}
