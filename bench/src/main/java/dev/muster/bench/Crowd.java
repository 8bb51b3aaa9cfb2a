package dev.muster.bench;

import static java.util.Objects.requireNonNull;

import dev.muster.core.McpttId;
import dev.muster.protocol.floor.FloorCodec;
import dev.muster.protocol.floor.FloorMessage;
import dev.muster.protocol.mcptt.Invitations;
import dev.muster.protocol.mcptt.McpttInfo;
import dev.muster.protocol.mcptt.PocSettings;
import dev.muster.protocol.mcptt.Presence;
import dev.muster.protocol.media.Codec;
import dev.muster.protocol.media.Rtp;
import dev.muster.protocol.media.Sdp;
import dev.muster.protocol.net.Flow;
import dev.muster.protocol.net.Loop;
import dev.muster.protocol.net.SipSockets;
import dev.muster.protocol.net.UdpPort;
import dev.muster.protocol.sip.Body;
import dev.muster.protocol.sip.Headers;
import dev.muster.protocol.sip.InviteSession;
import dev.muster.protocol.sip.ServerTransaction;
import dev.muster.protocol.sip.SipEndpoint;
import dev.muster.protocol.sip.SipMessage;
import dev.muster.protocol.sip.SipRefusal;
import dev.muster.protocol.sip.SipRequest;
import dev.muster.protocol.sip.SipResponse;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Clock;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Light clients on one loop: each has a SIP connection and two UDP ports, and answers any call. */
final class Crowd implements SipEndpoint.Handler, AutoCloseable {
  /** 20 ms of Opus at 24 kbit/s. */
  static final int PAYLOAD_BYTES = 60;

  /** Its first byte says 20 ms of wideband (RFC 6716 3.1), and any rest decodes to some sound. */
  private static final byte[] SPEECH = Arrays.copyOf(new byte[] {9 << 3, -90, 77}, PAYLOAD_BYTES);

  private static final String SERVER = "sip:mcptt@example.org";
  private static final InetSocketAddress ANY_PORT =
      new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);

  final Semaphore joined = new Semaphore(0);

  private final ServerProcess server;
  private final Loop loop = new Loop("crowd", Clock.systemUTC());
  private final SipEndpoint endpoint = new SipEndpoint(loop, null, this);
  private final SipSockets sockets = new SipSockets(loop, endpoint, SipSockets.DEFAULT_MAX_BYTES);
  private final Map<Flow, Station> stations = new ConcurrentHashMap<>();

  Crowd(ServerProcess server) {
    this.server = server;
  }

  /** Lets a thread that measures have the CPU before the stations do. */
  void giveWay() throws IOException, InterruptedException {
    String thread = loop.call(Crowd::threadId);
    Commands.run(List.of("renice", "-n", "19", "-p", thread));
  }

  private static String threadId() {
    try {
      return Path.of("/proc/thread-self").toRealPath().getFileName().toString();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Creates a group, and signs its members in and affiliates them. */
  List<Station> group(String name, List<Fleet.Member> members) throws IOException {
    server.write(
        "PUT",
        "/api/v1/groups/" + name,
        "{\"hang-timer\":0,\"members\":" + Fleet.names(members) + "}");
    List<Station> all = new ArrayList<>();
    for (Fleet.Member member : members) {
      all.add(new Station(member, McpttId.of("sip:" + name + "@example.org")));
    }
    return all;
  }

  /** Returns once the server has acknowledged every member's answer. */
  void call(List<Station> group) throws InterruptedException {
    loop.execute(group.get(0)::dial);
    await(joined, group.size());
  }

  void hangUp(List<Station> group) {
    loop.run(() -> group.forEach(Station::hangUp));
  }

  /** Runs the task while no station reads its sockets. */
  void whileDeaf(Callable<?> task) throws Exception {
    Semaphore done = new Semaphore(0);
    loop.execute(done::acquireUninterruptibly);
    try {
      task.call();
    } finally {
      done.release();
    }
  }

  static void await(Semaphore events, int count) throws InterruptedException {
    if (!events.tryAcquire(count, 30, TimeUnit.SECONDS)) {
      throw new IllegalStateException(
          "only " + events.availablePermits() + " of " + count + " came");
    }
  }

  @Override
  public void onRequest(ServerTransaction transaction) {
    requireNonNull(stations.get(transaction.flow())).answer(transaction);
  }

  @Override
  public void onClosed(Flow flow) {}

  @Override
  public void close() {
    loop.close();
  }

  /** One client. */
  final class Station implements InviteSession.Listener {
    final UdpPort audio = new UdpPort(ANY_PORT);
    final Semaphore granted = new Semaphore(0);

    private final UdpPort floor = new UdpPort(ANY_PORT);
    private final Flow flow = sockets.connect("127.0.0.1", server.sipPort(), null);
    private final ByteBuffer packet = Rtp.packet(Codec.OPUS.payloadType(), false, 0, 0, 1, SPEECH);
    private final String clientId = "urn:uuid:" + UUID.randomUUID();
    private final McpttId user;
    private final McpttId group;
    private InetSocketAddress floorAddress = floor.local();
    private @Nullable InviteSession dialog;
    private volatile @Nullable Sdp theirs;
    private boolean awaitsFloorState;

    Station(Fleet.Member member, McpttId group) throws IOException {
      this.user = member.user().id();
      this.group = group;
      stations.put(flow, this);
      loop.run(
          () -> {
            audio.start(loop, (datagram, source) -> {});
            floor.start(loop, (datagram, source) -> onFloor(datagram));
          });
      publish(
          PocSettings.EVENT, info().with(McpttInfo.Field.ACCESS_TOKEN, member.token()).toBody());
      publish(
          Presence.EVENT,
          new Presence(
                  user, List.of(new Presence.Client(clientId, List.of(group), false, null)), "")
              .toBody(false));
    }

    /** For a caller that reads its floor messages itself. */
    void useFloorSocket(DatagramSocket socket) {
      floorAddress = (InetSocketAddress) socket.getLocalSocketAddress();
    }

    InetSocketAddress serverFloor() {
      return requireNonNull(requireNonNull(theirs).floor()).address();
    }

    void requestFloor() {
      floor.send(FloorCodec.encode(FloorMessage.of(FloorMessage.Type.REQUEST)), serverFloor());
    }

    void releaseFloor() {
      floor.send(FloorCodec.encode(FloorMessage.of(FloorMessage.Type.RELEASE)), serverFloor());
    }

    void speak() {
      packet.putShort(2, (short) (Rtp.sequence(packet) + 1));
      audio.send(packet, requireNonNull(theirs).audio().address());
    }

    private McpttInfo info() {
      return McpttInfo.EMPTY.with(McpttInfo.Field.CLIENT_ID, clientId);
    }

    private void publish(String event, Body body) {
      CompletableFuture<SipResponse> response = new CompletableFuture<>();
      SipRequest request =
          SipRequest.initial("PUBLISH", user.toString(), SERVER)
              .with("Event", event)
              .with("Expires", SipMessage.FOREVER)
              .with(body);
      loop.execute(() -> endpoint.send(flow, request, response::complete));
      if (!response.join().isSuccess() || !response.join().warnings().isEmpty()) {
        throw new IllegalStateException(response.join().cause());
      }
    }

    /** The first floor message shows that the server has this station in the call. */
    private void onFloor(ByteBuffer datagram) {
      if (awaitsFloorState) {
        awaitsFloorState = false;
        joined.release();
      }
      if ((datagram.get(0) & 0x0F) == 1) {
        granted.release();
      }
    }

    private Body sdp() {
      return Sdp.offer(
              new Sdp.Audio(audio.local(), List.of(Codec.OPUS), null, true, true),
              new Sdp.Floor(floorAddress, true, null, false, null))
          .toBody(1);
    }

    private InviteSession newDialog() {
      dialog = new InviteSession(endpoint, flow, endpoint.contact(flow, "ue"), this);
      return dialog;
    }

    private void dial() {
      McpttInfo info =
          info()
              .with(McpttInfo.Field.SESSION_TYPE, Invitations.PREARRANGED)
              .with(McpttInfo.Field.REQUEST_URI, group);
      newDialog()
          .invite(
              Invitations.withFeatureTags(SipRequest.initial("INVITE", user.toString(), SERVER))
                  .with(sdp(), info.toBody()));
    }

    private void answer(ServerTransaction invite) {
      theirs = Sdp.in(invite.request());
      awaitsFloorState = true;
      InviteSession session = newDialog();
      session.receive(invite);
      session.accept(Headers.NONE, sdp());
    }

    private void hangUp() {
      requireNonNull(dialog).end(new SipRefusal(480, List.of(), Headers.NONE));
    }

    @Override
    public void onAnswered(SipResponse response) {
      theirs = Sdp.in(response);
      joined.release();
    }

    @Override
    public SipResponse onOffer(SipRequest request) {
      return SipResponse.of(200).with(sdp());
    }

    @Override
    public void onEnded(SipMessage cause) {}
  }
}
