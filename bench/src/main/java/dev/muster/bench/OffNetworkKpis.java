package dev.muster.bench;

import java.io.IOException;
import java.util.List;

/** The KPIs from device to device, beside those of the same clients through an idle server. */
final class OffNetworkKpis implements Benchmark {
  @Override
  public void run(Fleet fleet) throws IOException {
    List<Fleet.Member> members = fleet.active().subList(0, 3);
    try (ServerProcess server = new ServerProcess(fleet)) {
      System.out.println("Through the server:");
      new Kpis(server, members, null).measure();
      System.out.println("Off-network:");
      new Kpis(server, members, fleet.folder().resolve("air")).measure();
    }
  }
}
