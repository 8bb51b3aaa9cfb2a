package dev.muster.server.floor;

import static org.assertj.core.api.Assertions.assertThat;

import dev.muster.core.Condition;
import dev.muster.protocol.floor.FloorCause;
import dev.muster.protocol.floor.FloorCodec;
import dev.muster.protocol.floor.FloorField;
import dev.muster.protocol.floor.FloorMessage;
import dev.muster.protocol.floor.FloorParticipant;
import dev.muster.protocol.floor.FloorParticipant.State;
import dev.muster.protocol.net.TimerQueue;
import dev.muster.testkit.Tshark;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/**
 * The real server and participants, on one clock, over a network that loses, delays, reorders and
 * repeats. A run follows from its seed.
 */
class FloorSimulationTest {
  private static final int RUNS = Integer.getInteger("rounds", 150);
  private static final long SEED = Long.getLong("seed", 1);

  @Test
  void neverTooManyTalkersNoAudioWithoutTheFloorAndEveryRequestAnswered() {
    IntSummaryStatistics grants =
        LongStream.range(SEED, SEED + RUNS)
            .mapToInt(seed -> new Simulation(seed).run())
            .summaryStatistics();
    assertThat(grants.getMin()).as("every run had talkers").isGreaterThan(3);
  }

  @Test
  void tsharkReadsEveryKindOfMessageWithoutComplaint() throws Exception {
    Map<String, byte[]> shapes = new TreeMap<>();
    for (long seed = SEED; seed < SEED + 40; seed++) {
      Simulation simulation = new Simulation(seed);
      simulation.wire =
          bytes ->
              shapes.putIfAbsent(
                  bytes[0]
                      + "/"
                      + bytes.length
                      + "/"
                      + (bytes.length > 12 ? bytes[13] + "/" + (bytes[15] & 0x0F) : ""),
                  bytes);
      simulation.run();
    }

    List<List<String>> rows =
        Tshark.read(
            List.copyOf(shapes.values()),
            "rtcp.app.subtype",
            "rtcp.length_check",
            "_ws.expert.message",
            "_ws.malformed",
            "rtcp.mcptt.granted_partys_id");

    assertThat(rows)
        .hasSize(shapes.size())
        .allSatisfy(row -> assertThat(row.subList(1, 4)).containsExactly("1", "", ""));
    assertThat(rows.stream().map(row -> Integer.parseInt(row.get(0)) & 0x0F).distinct())
        .containsExactlyInAnyOrder(0, 1, 2, 3, 4, 5, 6, 8, 9, 10);
    assertThat(rows.stream().map(row -> row.get(4)))
        .contains("sip:u@x", "sip:uu@x", "sip:uuu@x", "sip:uuuu@x");
  }

  private static final class Simulation {
    private static final int STEP_MS = 20;
    private static final int BUSY_MS = 120_000;

    /** A request may wait for each of the queue's turns, and be overtaken. */
    private static final int CALM_MS = 45_000;

    private final long seed;
    private final Random random;
    private final boolean dual;
    private final double loss;
    private long nowMs;
    private final TimerQueue timers = new TimerQueue(() -> nowMs);
    private final FloorServer server;
    private final List<Radio> radios = new ArrayList<>();
    private Consumer<byte[]> wire = bytes -> {};
    private int grants;

    Simulation(long seed) {
      this.seed = seed;
      random = new Random(new SplittableRandom(seed).nextLong());
      dual = random.nextBoolean();
      loss = random.nextDouble() * 0.3;
      server =
          new FloorServer(
              timers,
              new FloorRules(
                  FloorServerTest.SERVICE,
                  1 + random.nextInt(3),
                  dual,
                  random.nextInt(6) == 0,
                  Duration.ZERO,
                  FloorMessage.NORMAL_CALL,
                  true),
              () -> {});
    }

    int run() {
      IntStream.rangeClosed(1, 6)
          .forEach(number -> radios.add(new Radio("sip:" + "u".repeat(number) + "@x")));
      server.open();
      for (; nowMs < BUSY_MS + CALM_MS; nowMs += STEP_MS) {
        timers.runDue();
        radios.forEach(Radio::act);
        check(server.talkers().size() <= (dual ? 2 : 1), "too many talkers");
      }
      check(server.talkers().isEmpty(), "the floor stays blocked");
      radios.forEach(
          radio ->
              check(
                  !radio.present || radio.status.state() == State.NO_PERMISSION,
                  radio + " got no answer"));
      server.close();
      radios.forEach(radio -> radio.client.close());
      check(timers.size() == 0, "a timer leaked");
      return grants;
    }

    private void check(boolean holds, String fault) {
      if (!holds) {
        throw new AssertionError("seed " + seed + " at " + nowMs + " ms: " + fault);
      }
    }

    private void deliver(Runnable arrival) {
      for (int copies = random.nextInt(20) == 0 ? 2 : 1; copies > 0; copies--) {
        if (random.nextDouble() >= loss) {
          timers.after(
              Duration.ofMillis(random.nextInt(random.nextInt(10) == 0 ? 700 : 60)), arrival);
        }
      }
    }

    private void deliver(FloorMessage message, Consumer<FloorMessage> receiver) {
      ByteBuffer bytes = FloorCodec.encode(message);
      byte[] copy = new byte[bytes.limit()];
      bytes.get(0, copy);
      wire.accept(copy);
      try {
        FloorMessage decoded = FloorCodec.decode(bytes).get(0);
        deliver(() -> receiver.accept(decoded));
      } catch (FloorCodec.MalformedException e) {
        throw new AssertionError(e);
      }
    }

    private final class Radio {
      final Participant atServer;
      final FloorParticipant client;
      final boolean queueing = random.nextInt(4) > 0;
      FloorParticipant.Status status =
          new FloorParticipant.Status(State.NO_PERMISSION, List.of(), 0, "");
      boolean present = true;
      boolean muted;

      /** Judged from the wire alone: granted, and since then neither Idle nor another's Taken. */
      boolean entitled;

      long releaseAtMs;
      long askedAtMs;

      Radio(String id) {
        atServer = new Participant(id, id.length(), rights(), this::fromServer);
        client = new FloorParticipant(timers, this::toServer, this::onStatus);
        server.join(atServer);
      }

      private FloorRights rights() {
        return new FloorRights(
            random.nextInt(5),
            queueing,
            muted ? FloorCause.RECEIVE_ONLY : null,
            random.nextInt(12) == 0
                ? FloorRights.Precedence.of(
                    random.nextBoolean() ? Condition.EMERGENCY : Condition.IMMINENT_PERIL)
                : FloorRights.Precedence.NONE,
            random.nextBoolean(),
            Set.of(),
            "",
            FloorRights.Shown.NOTHING);
      }

      private void fromServer(FloorMessage message) {
        if (message.type() == FloorMessage.Type.GRANTED) {
          entitled = true;
        } else if (message.number(FloorField.SEQUENCE_NUMBER).isPresent()
            && !message.indicates(FloorMessage.DUAL_FLOOR)) {
          entitled = false;
        }
        deliver(
            message,
            arrived ->
                Optional.of(client)
                    .filter(unused -> present)
                    .ifPresent(one -> one.onMessage(arrived)));
      }

      private void toServer(FloorMessage message) {
        deliver(message, arrived -> server.onMessage(atServer, arrived));
      }

      private void onStatus(FloorParticipant.Status next) {
        if (next.state() == State.HAS_PERMISSION && status.state() != State.HAS_PERMISSION) {
          grants++;
          releaseAtMs =
              nowMs
                  + random.nextInt(
                      random.nextInt(15) == 0 && nowMs < BUSY_MS - 40_000 ? 40_000 : 3000);
        }
        if (next.state() == State.PENDING_REQUEST && status.state() != State.PENDING_REQUEST) {
          askedAtMs = nowMs;
        }
        status = next;
      }

      void act() {
        boolean busy = nowMs < BUSY_MS;
        if (!present) {
          return;
        }
        check(
            status.state() != State.PENDING_REQUEST || nowMs - askedAtMs < 6000,
            this + " waits too long");
        // A faulty radio sends RTP whenever it likes.
        if (status.state() == State.HAS_PERMISSION || (busy && random.nextInt(300) == 0)) {
          deliver(
              () ->
                  check(
                      !server.onMedia(atServer) || (entitled && !muted),
                      "audio of " + this + " passed without the floor"));
        }
        if ((status.state() == State.HAS_PERMISSION && nowMs >= releaseAtMs)
            || (busy && status.state() == State.QUEUED && random.nextInt(500) == 0)) {
          client.release();
        } else if (busy && random.nextInt(250) == 0) {
          client.request(random.nextInt(5));
        } else if (busy && random.nextInt(muted ? 200 : 3000) == 0) {
          muted = !muted;
          server.update(atServer, rights());
        } else if (busy && random.nextInt(30_000) == 0) {
          present = false;
          client.close();
        }
      }

      @Override
      public String toString() {
        return atServer.toString();
      }
    }
  }
}
