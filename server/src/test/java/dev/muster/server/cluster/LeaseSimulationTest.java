package dev.muster.server.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import dev.muster.server.base.Refusal;
import dev.muster.server.store.Ledger;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/**
 * Real leases over a scripted database and network. Time passes, and the others go on, in the
 * middle of any step, so every answer can be late or lost.
 */
class LeaseSimulationTest {
  private static final long SEED = Long.getLong("seed", 1);
  private static final int ROUNDS = Integer.getInteger("rounds", 40);

  private final List<Host> hosts = new ArrayList<>();
  private final Map<String, Long> seen = new TreeMap<>();
  private Random random = new Random(SEED);
  private double hiccups;
  private long now = 1_000_000;
  private long term;
  private String holder = "";
  private Set<String> electors = Set.of();
  private long renewed;

  private final class Host implements Ledger, Lease.Peers {
    final String name;
    final Set<Host> cutFrom = new HashSet<>();
    final Set<String> busy = new HashSet<>();
    Lease lease;
    boolean hasDatabase = true;
    boolean dead;
    long pausedUntil;

    Host(String name) {
      this.name = name;
      restart();
    }

    /** As a real node, it reads the term before it answers anybody. */
    void restart() {
      if (hasDatabase && busy.isEmpty()) {
        dead = true;
        lease = new Lease(name, this, this, () -> now);
        lease.onRoll(term);
        dead = false;
      }
    }

    boolean runs() {
      return !dead && now >= pausedUntil;
    }

    void step(String thread, Runnable work) {
      if (runs() && busy.add(thread)) {
        try {
          work.run();
        } catch (Refusal unavailable) {
          // It comes again.
        } finally {
          busy.remove(thread);
        }
      }
    }

    private <T> T inDatabase(Supplier<T> statement) {
      hiccup();
      if (!hasDatabase || dead) {
        throw Refusal.unavailable("down");
      }
      T result = statement.get();
      hiccup();
      if (random.nextDouble() < hiccups || dead) {
        throw Refusal.unavailable("the answer is lost");
      }
      return result;
    }

    @Override
    public Page visit() {
      return inDatabase(
          () -> {
            seen.put(name, now);
            List<Node> nodes =
                seen.entrySet().stream()
                    .map(one -> new Node(one.getKey(), "", "", "", now - one.getValue()))
                    .toList();
            return new Page(term, holder, electors, now - renewed, nodes);
          });
    }

    @Override
    public boolean claim(Page page, long ageMs) {
      return inDatabase(
          () -> {
            boolean free =
                page.term() == term
                    && page.holder().equals(holder)
                    && page.electors().equals(electors)
                    && (holder.isEmpty() || renewed < now - ageMs);
            if (free) {
              term++;
              holder = name;
              renewed = now;
            }
            return free;
          });
    }

    @Override
    public boolean renew(long ofTerm, Set<String> newElectors) {
      return inDatabase(
          () -> {
            if (ofTerm == term && holder.equals(name)) {
              electors = newElectors;
              renewed = now;
              return true;
            }
            return false;
          });
    }

    @Override
    public void release(long ofTerm) {
      inDatabase(
          () -> {
            if (ofTerm == term) {
              holder = "";
              electors = Set.of();
            }
            return true;
          });
    }

    private boolean reaches(Host other) {
      return !other.equals(this)
          && other.runs()
          && !cutFrom.contains(other)
          && !other.cutFrom.contains(this);
    }

    /** Safety must not rest on it, so it is sometimes wrong. */
    @Override
    public boolean sees(Node node) {
      return random.nextDouble() < 5 * hiccups
          || hosts.stream().anyMatch(other -> other.name.equals(node.name()) && reaches(other));
    }

    @Override
    public List<Lease.Answer> callRoll(long ofTerm) {
      List<Lease.Answer> answers = new ArrayList<>();
      for (Host other : List.copyOf(hosts)) {
        hiccup();
        if (!dead && reaches(other)) {
          answers.add(other.lease.onRoll(ofTerm));
        }
      }
      hiccup();
      return answers;
    }
  }

  private void hiccup() {
    if (random.nextDouble() < hiccups) {
      run(random.nextInt(6_000));
    }
  }

  private void run(long ms) {
    for (long end = now + ms; now < end; ) {
      now += 50;
      for (Host host : List.copyOf(hosts)) {
        if (random.nextInt(4) == 0) {
          host.step("database", host.lease::visit);
        }
        if (random.nextInt(4) == 0) {
          host.step("roll", host.lease::callRoll);
        }
        assertThat(inControl().size()).isLessThan(2);
      }
    }
  }

  private List<Host> inControl() {
    return hosts.stream().filter(host -> !host.dead && host.lease.isHeld()).toList();
  }

  private Host start(int count) {
    IntStream.range(0, count).forEach(n -> hosts.add(new Host("n" + n)));
    run(3_000);
    return inControl().get(0);
  }

  private List<Host> others(Host host) {
    return hosts.stream().filter(other -> !other.equals(host)).toList();
  }

  @Test
  void noTwoNodesEverControlAtOnceAndOneDoesOnceAllIsWell() {
    long terms = 0;
    for (int round = 0; round < ROUNDS; round++) {
      LeaseSimulationTest world = new LeaseSimulationTest();
      world.random = new Random(SEED + round);
      world.misbehave();
      terms += world.term;
    }
    assertThat(terms).as("takeovers that were tried").isGreaterThan(3L * ROUNDS);
  }

  private void misbehave() {
    start(1 + random.nextInt(5));
    hiccups = 0.004;
    for (int fault = 0; fault < 30; fault++) {
      Host host =
          inControl().stream()
              .filter(one -> random.nextBoolean())
              .findFirst()
              .orElse(hosts.get(random.nextInt(hosts.size())));
      switch (random.nextInt(9)) {
        case 0, 1 -> host.hasDatabase = !host.hasDatabase;
        case 2 -> host.cutFrom.add(hosts.get(random.nextInt(hosts.size())));
        case 3 -> host.cutFrom.addAll(hosts);
        case 4 -> host.pausedUntil = now + random.nextInt(8_000);
        case 5 -> host.dead = true;
        case 6 -> host.restart();
        case 7 -> {
          host.step("stop", host.lease::retire);
          host.dead = true;
        }
        default -> heal();
      }
      run(random.nextInt(10) == 0 ? 70_000 : random.nextInt(6_000));
    }
    hiccups = 0;
    heal();
    run(20_000);
    assertThat(inControl()).hasSize(1);
  }

  private void heal() {
    for (Host host : hosts) {
      host.cutFrom.clear();
      host.hasDatabase = true;
      if (host.dead) {
        host.restart();
      }
    }
  }

  @Test
  void withoutTheDatabaseTheHolderGoesOnWhileItSeesMostNodes() {
    Host first = start(3);
    hosts.forEach(host -> host.hasDatabase = false);
    others(first).get(0).dead = true;
    run(120_000);
    assertThat(inControl()).containsExactly(first);

    first.cutFrom.addAll(hosts);
    run(Lease.HOLD_MS);
    assertThat(inControl()).isEmpty();

    first.cutFrom.clear();
    run(1_500);
    assertThat(inControl()).containsExactly(first);
    assertThat(term).isOne();
  }

  @Test
  void takingOverNeedsTheDatabaseAndHalfOfTheNodes() {
    Host first = start(3);
    Host lonely = others(first).get(0);
    lonely.cutFrom.addAll(hosts);
    first.dead = true;
    run(120_000);
    assertThat(inControl()).isEmpty();

    hosts.forEach(host -> host.hasDatabase = false);
    lonely.cutFrom.clear();
    run(10_000);
    assertThat(inControl()).isEmpty();

    lonely.hasDatabase = true;
    run(3_000);
    assertThat(inControl()).containsExactly(lonely);
  }

  @Test
  void aHolderThatIsCutOffFromTheRestOrAloneWithoutTheDatabaseGivesWay() {
    Host first = start(3);
    first.cutFrom.addAll(hosts);
    run(Lease.PATIENCE_MS + 6_000);
    assertThat(inControl()).hasSize(1).doesNotContain(first);

    heal();
    Host second = inControl().get(0);
    second.hasDatabase = false;
    run(Lease.PATIENCE_MS + 10_000);
    assertThat(inControl()).hasSize(1).doesNotContain(second);
  }

  @Test
  void aNodeThatWasAloneTakesItsLeaseAgainAfterACrash() {
    Host only = start(1);
    only.restart();
    run(Lease.TAKEOVER_MS + 2_000);
    assertThat(inControl()).containsExactly(only);
  }
}
