package dev.muster.client.internal.offnetwork;

import static org.assertj.core.api.Assertions.assertThat;

import dev.muster.client.Alert;
import dev.muster.client.Bearer;
import dev.muster.client.Call;
import dev.muster.client.internal.keys.CallKeys;
import dev.muster.client.internal.keys.Drops;
import dev.muster.client.internal.keys.Keyring;
import dev.muster.core.AnswerMode;
import dev.muster.core.Condition;
import dev.muster.core.Coordinate;
import dev.muster.core.McService;
import dev.muster.core.McpttId;
import dev.muster.core.catalogue.Parameter;
import dev.muster.core.catalogue.Values;
import dev.muster.core.group.Group;
import dev.muster.core.group.GroupCatalogue;
import dev.muster.core.group.MemberFields;
import dev.muster.core.profile.EntryFields;
import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.core.profile.UserProfile;
import dev.muster.protocol.media.Codec;
import dev.muster.protocol.media.Rtp;
import dev.muster.protocol.media.Sdp;
import dev.muster.protocol.monp.Monp;
import dev.muster.protocol.net.Scheduler;
import dev.muster.protocol.net.TimerQueue;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneOffset;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/**
 * Real stations on one clock, over air that loses, delays, reorders and repeats. A run follows from
 * its seed.
 */
final class Field implements AutoCloseable {
  static final McpttId FIRE = McpttId.of("sip:fire@example.org");
  static final int STEP_MS = 10;
  private static final long EPOCH_MS = 1_800_000_000_000L;

  record Datagram(InetSocketAddress channel, byte[] bytes) {}

  final Random random;
  final List<Device> devices = new ArrayList<>();
  final List<Datagram> sent = new ArrayList<>();
  double loss;
  long nowMs;
  Group group = Group.temporary(FIRE, null);
  private final TimerQueue timers = new TimerQueue(() -> nowMs);
  private final Deque<Runnable> tasks = new ArrayDeque<>();
  private final Thread thread = Thread.currentThread();
  private boolean busy;

  Field(long seed) {
    random = new Random(new SplittableRandom(seed).nextLong());
  }

  Device add(String name) {
    Device device = new Device(McpttId.of("sip:" + name + "@example.org"));
    devices.add(device);
    group =
        group.with(
            GroupCatalogue.MEMBERS,
            devices.stream()
                .map(one -> entry(GroupCatalogue.MEMBERS, MemberFields.URI, one.user))
                .toList());
    return device;
  }

  private static Values entry(Parameter<List<Values>> list, Parameter<String> uri, McpttId id) {
    return Values.of(list.fields(), Parameter::initial).with(uri, id.toString());
  }

  /** Gives every device its terms as they are now. */
  void switchOn() {
    devices.forEach(Device::configure);
    pass(500);
  }

  void pass(int milliseconds) {
    for (long end = nowMs + milliseconds; nowMs < end; ) {
      nowMs += STEP_MS;
      timers.runDue();
      if (nowMs % 20 == 0) {
        devices.forEach(Device::speak);
      }
    }
  }

  /** One task at a time, as on a loop. A task that fails, fails the test. */
  private void execute(Runnable task) {
    if (!Thread.currentThread().equals(thread)) {
      throw new AssertionError("another thread took part");
    }
    tasks.add(task);
    if (!busy) {
      busy = true;
      try {
        while (!tasks.isEmpty()) {
          tasks.remove().run();
        }
      } catch (RuntimeException e) {
        throw new AssertionError(e);
      } finally {
        busy = false;
      }
    }
  }

  void inject(Datagram datagram) {
    devices.forEach(device -> device.receive(datagram));
  }

  /** Returns how many timers are left once every device is off. */
  int switchOff() {
    devices.forEach(device -> execute(() -> device.station.configure(null)));
    pass(10_000);
    return timers.size();
  }

  @Override
  public void close() {
    assertThat(switchOff()).as("timers that leaked").isZero();
  }

  final class Device implements Bearer, Scheduler, Station.Events {
    final McpttId user;
    final Station station;
    final List<String> endings = new ArrayList<>();

    /** Whose packets it played. */
    final Set<Integer> heard = new HashSet<>();

    UserProfile profile;
    boolean affiliated = true;

    /** Only devices of one area hear each other. */
    int area;

    long skewMs;
    int ssrc;
    private final Map<InetSocketAddress, Consumer<byte[]>> joined = new HashMap<>();
    private InetSocketAddress audio;

    private Device(McpttId user) {
      this.user = user;
      profile =
          UserProfile.initial(McService.MCPTT, user, 1, "", "City Fire")
              .with(ProfileCatalogue.ALLOW_OFFNETWORK, true)
              .with(
                  ProfileCatalogue.OFF_NETWORK_GROUPS,
                  List.of(entry(ProfileCatalogue.OFF_NETWORK_GROUPS, EntryFields.URI, FIRE)));
      InstantSource time = () -> Instant.ofEpochMilli(EPOCH_MS + nowMs + skewMs);
      station =
          new Station(
              new Air(this, Field.this::execute, time.withZone(ZoneOffset.UTC), random, this),
              () -> Optional.of(new Coordinate(48, 16)),
              this);
    }

    <T> Device with(Parameter<T> parameter, T value) {
      profile = profile.with(parameter, value);
      return this;
    }

    void configure() {
      Terms terms =
          new Terms(
              user,
              profile,
              Map.of(FIRE, group),
              affiliated ? Set.of(FIRE) : Set.of(),
              affiliated ? FIRE : null,
              AnswerMode.AUTOMATIC,
              true,
              new Keyring(user, Clock.systemUTC(), new Drops(), null));
      execute(() -> station.configure(terms));
    }

    /** Calls the group, or joins its call. */
    Call dial(Condition condition) {
      return station.callGroup(FIRE, condition);
    }

    Optional<GroupCall> groupCall() {
      return station.watch(FIRE).flatMap(GroupWatch::call);
    }

    Call.Status status() {
      return station.calls().get(station.calls().size() - 1).status();
    }

    boolean is(Call.Floor floor) {
      return station.calls().stream().anyMatch(call -> call.status().floor() == floor);
    }

    /**
     * The source gives nothing, as the library sends on a thread of its own. {@link #speak} stands
     * in.
     */
    void press(Call call) {
      CompletableFuture<Void> over = new CompletableFuture<>();
      var unused =
          call.talk(frame -> over.join() != null)
              .whenComplete((done, failure) -> over.complete(null));
    }

    private void speak() {
      if (is(Call.Floor.TALKING)) {
        send(
            audio,
            Sockets.rest(Rtp.packet(Codec.OPUS.payloadType(), false, 0, 0, ssrc, new byte[8])),
            0);
      }
    }

    private void receive(Datagram datagram) {
      Optional.ofNullable(joined.get(datagram.channel()))
          .ifPresent(receiver -> receiver.accept(datagram.bytes()));
    }

    @Override
    public void send(InetSocketAddress channel, byte[] bytes, int dscp) {
      Datagram datagram = new Datagram(channel, bytes);
      if (!channel.equals(audio)) {
        sent.add(datagram);
      }
      if (channel.getPort() != Monp.PORT && !channel.equals(audio)) {
        ssrc = ByteBuffer.wrap(bytes).getInt(4);
        audio = new InetSocketAddress(channel.getAddress(), channel.getPort() - 2);
      }
      for (Device other : devices) {
        for (int copies = random.nextInt(30) == 0 ? 2 : 1;
            copies > 0 && other.area == area;
            copies--) {
          if (random.nextDouble() >= loss) {
            after(
                Duration.ofMillis(
                    1 + random.nextInt(loss > 0 && random.nextInt(20) == 0 ? 200 : 15)),
                () -> other.receive(datagram));
          }
        }
      }
    }

    @Override
    public void join(InetSocketAddress channel, Consumer<byte[]> receiver) {
      joined.put(channel, receiver);
    }

    @Override
    public void leave(InetSocketAddress channel) {
      joined.remove(channel);
    }

    @Override
    public void close() {}

    @Override
    public long nowMs() {
      return nowMs;
    }

    @Override
    public Timer after(Duration delay, Runnable task) {
      return timers.after(delay, () -> execute(task));
    }

    @Override
    public void onCall(Call call, Call.Status status) {
      if (status.state() == Call.State.ENDED) {
        endings.add(status.reason());
      }
    }

    @Override
    public void onSpeech(Call call, Codec codec, ByteBuffer packet) {
      heard.add(Rtp.ssrc(packet));
    }

    @Override
    public CompletableFuture<CallKeys> keysToAnswer(McpttId caller, Sdp offer) {
      throw new AssertionError("no call here is protected");
    }

    @Override
    public void onAlert(Alert alert, boolean open) {}

    @Override
    public String toString() {
      return user.toString();
    }
  }
}
