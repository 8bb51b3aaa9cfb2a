package dev.muster.client.internal.offnetwork;

import static org.assertj.core.api.Assertions.assertThat;

import dev.muster.client.Call;
import dev.muster.core.Condition;
import dev.muster.core.group.GroupCatalogue;
import dev.muster.core.profile.ProfileCatalogue;
import java.util.Comparator;
import java.util.HashMap;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** Twenty devices with wrong clocks, 20 % loss, and areas that split and merge. */
class OffNetworkSimulationTest {
  private static final int RUNS = Integer.getInteger("rounds", 8);
  private static final long SEED = Long.getLong("seed", 1);

  /** For how long talkers who have met may go on talking at once. */
  private static final int FLOOR_SETTLES_MS = 1500;

  /** A call is announced every 7 to 13 s, and an announcement may be lost. */
  private static final int CALLS_SETTLE_MS = 40_000;

  @Test
  void alwaysSettlesOnOneCallAndOneTalkerOrTwoAsOverrideAllows() {
    IntSummaryStatistics crowdedMs =
        LongStream.range(SEED, SEED + RUNS)
            .mapToInt(seed -> new Simulation(seed).run())
            .summaryStatistics();

    assertThat(crowdedMs.getMax()).as("talkers did meet").isPositive();
  }

  private static final class Simulation {
    private final long seed;
    private final Field field;
    private final Random random;

    /** By set of talkers who must not talk together, since when they have. */
    private Map<List<Field.Device>, Long> crowdedSince = Map.of();

    private int longestMs;

    Simulation(long seed) {
      this.seed = seed;
      field = new Field(seed);
      random = field.random;
    }

    /** Returns the longest time for which too many talked. */
    int run() {
      for (int i = 0; i < 20; i++) {
        field
                .add("u" + i)
                .with(ProfileCatalogue.PRIORITY, random.nextInt(3))
                .with(ProfileCatalogue.ALLOW_TRANSMIT_DURING_OVERRIDE, random.nextInt(3) == 0)
                .with(ProfileCatalogue.ALLOW_CANCEL_GROUP_EMERGENCY, true)
                .skewMs =
            random.nextInt(-60_000, 60_000);
      }
      field.group = field.group.with(GroupCatalogue.QUEUE_USAGE, random.nextInt(4) > 0);
      field.loss = 0.2;
      field.switchOn();
      for (int turn = 0; turn < 6; turn++) {
        int areas = turn % 2 == 0 ? 2 + random.nextInt(3) : 1 + random.nextInt(2);
        field.devices.forEach(device -> device.area = random.nextInt(areas));
        crowdedSince = Map.of();
        live(random.nextInt(3000, 12_000), /* eventful= */ true);
      }
      field.devices.forEach(device -> device.area = 0);
      crowdedSince = Map.of();
      live(CALLS_SETTLE_MS, /* eventful= */ false);
      checkOneCallAndOneTalker();
      field.close();
      return longestMs;
    }

    private void live(int milliseconds, boolean eventful) {
      for (long end = field.nowMs + milliseconds; field.nowMs < end; ) {
        field.pass(Field.STEP_MS);
        field.devices.forEach(device -> act(device, eventful));
        watchTalkers();
      }
    }

    private void act(Field.Device device, boolean eventful) {
      Optional<GroupCall> call =
          device.groupCall().filter(one -> one.status().state() == Call.State.ACTIVE);
      if (device.is(Call.Floor.TALKING) || device.is(Call.Floor.QUEUED)) {
        call.filter(unused -> random.nextInt(300) == 0).ifPresent(Call::stopTalking);
      } else if (random.nextInt(1000) == 0) {
        call.ifPresentOrElse(device::press, () -> device.dial(Condition.NORMAL));
      } else if (eventful && random.nextInt(30_000) == 0) {
        device.dial(random.nextBoolean() ? Condition.EMERGENCY : Condition.IMMINENT_PERIL);
      } else if (eventful && random.nextInt(10_000) == 0) {
        call.filter(one -> one.status().condition() == Condition.EMERGENCY)
            .ifPresent(Call::cancelCondition);
      }
    }

    private void watchTalkers() {
      Map<List<Field.Device>, Long> now = new HashMap<>();
      field.devices.stream()
          .filter(device -> device.is(Call.Floor.TALKING))
          .collect(Collectors.groupingBy(device -> device.area))
          .values()
          .stream()
          .filter(talkers -> talkers.size() > 2 || (talkers.size() == 2 && !isOverride(talkers)))
          .forEach(talkers -> now.put(talkers, crowdedSince.getOrDefault(talkers, field.nowMs)));
      crowdedSince = now;
      now.forEach(
          (talkers, since) -> {
            longestMs = Math.max(longestMs, (int) (field.nowMs - since));
            assertThat(field.nowMs - since)
                .as("seed %d at %d ms: %s talk at once", seed, field.nowMs, talkers)
                .isLessThan(FLOOR_SETTLES_MS);
          });
    }

    private static boolean isOverride(List<Field.Device> two) {
      Comparator<DirectFloor.Rights> byRank =
          Comparator.comparing(DirectFloor.Rights::declared)
              .thenComparing(DirectFloor.Rights::maxPriority);
      List<DirectFloor.Rights> rights =
          two.stream()
              .map(device -> device.groupCall().orElseThrow().rights())
              .sorted(byRank)
              .toList();
      return rights.get(0).talksOn() && byRank.compare(rights.get(0), rights.get(1)) < 0;
    }

    private void checkOneCallAndOneTalker() {
      field.devices.forEach(device -> device.station.calls().forEach(Call::stopTalking));
      field.pass(5000);
      Field.Device last = field.devices.get(0);
      last.press(last.dial(Condition.NORMAL));
      field.pass(3000);

      assertThat(
              field.devices.stream()
                  .map(
                      device ->
                          device
                              .groupCall()
                              .map(call -> List.of(call.key(), call.status().condition())))
                  .distinct())
          .as("seed %d: the calls", seed)
          .hasSize(1);
      assertThat(field.devices)
          .as("seed %d", seed)
          .filteredOn(device -> device.is(Call.Floor.TALKING))
          .containsExactly(last);
      assertThat(field.devices.subList(1, 20))
          .as("seed %d", seed)
          .allSatisfy(device -> assertThat(device.status().talkers()).containsExactly(last.user));
    }
  }
}
