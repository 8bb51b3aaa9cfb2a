package dev.muster.bench;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import org.junit.jupiter.api.Test;

/** The short form of {@link Failover}. Each step throws unless service comes back whole. */
class FailoverTest {
  @Test
  void callsOutliveTheDatabaseAndClientsOutliveTheControllingNode() throws Exception {
    try (Fleet fleet = new Fleet("example.org", 12, 12);
        Nodes nodes = new Nodes(fleet, "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC");
        Failover.Run run = new Failover.Run(nodes, fleet.active(), 6)) {
      Nodes.Node first = nodes.inControl();
      run.restartDatabase(Duration.ofSeconds(2));
      assertThat(nodes.inControl()).isEqualTo(first);

      run.end(first, "KILL");

      assertThat(nodes.otherThan(first)).filteredOn(Nodes.Node::isInControl).hasSize(1);
    }
  }
}
