package dev.muster.server.sip;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.muster.protocol.mcptt.McpttInfo;
import dev.muster.protocol.net.Flow;
import dev.muster.protocol.net.Loop;
import dev.muster.protocol.net.Transport;
import dev.muster.protocol.sip.SipEndpoint;
import dev.muster.protocol.sip.SipRequest;
import dev.muster.protocol.sip.SipResponse;
import dev.muster.server.base.Overload;
import dev.muster.server.base.Workers;
import dev.muster.server.store.Database;
import dev.muster.server.store.Store;
import dev.muster.testkit.TestClock;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The dispatcher with thousands of requests in one turn, which no socket could arrange. */
class CrowdTest {
  private final TestClock clock = new TestClock();
  private final Loop loop = new Loop("test", clock);
  private final Workers lookups = new Workers("lookups", 1, 4096);
  private final MeterRegistry meters = new SimpleMeterRegistry();
  private final Set<Origin> bound = new HashSet<>();
  private final List<Flow> served = new ArrayList<>();
  private Database database;
  private SipEndpoint endpoint;

  @BeforeEach
  void start(@TempDir Path folder) {
    database = new Database(Database.sqliteUrl(folder.resolve("muster.db")));
    SipDispatcher dispatcher =
        new SipDispatcher(
            new HomeLoader(new Store(database, clock), loop, lookups),
            new Trust(List.of(), false),
            bound::contains,
            new Overload(meters),
            meters);
    dispatcher.on("PUBLISH", this::serve);
    dispatcher.on("MESSAGE", this::serve);
    dispatcher.setOpen(true);
    endpoint = new SipEndpoint(loop, null, dispatcher);
  }

  @AfterEach
  void stop() {
    lookups.close();
    loop.close();
    database.close();
  }

  private void serve(Incoming incoming) {
    incoming.request().headers().first("Needs").ifPresent(incoming.homes()::get);
    bound.add(incoming.origin());
    served.add(incoming.flow());
    incoming.respond(SipResponse.of(200));
  }

  private static SipRequest request(String method) {
    return SipRequest.initial(method, "sip:a@example.org", "sip:mcptt@example.org")
        .with("Via", "SIP/2.0/TCP 127.0.0.1;branch=z9hG4bK1");
  }

  private static SipRequest alert() {
    return request("MESSAGE").with(McpttInfo.EMPTY.with(McpttInfo.Field.ALERT, true).toBody());
  }

  private Sender send(SipRequest request) {
    Sender sender = new Sender();
    endpoint.onMessage(sender, request);
    return sender;
  }

  private List<Sender> crowd(int size) {
    return Stream.generate(() -> send(request("PUBLISH"))).limit(size).toList();
  }

  private static long answered(List<Sender> senders, String status) {
    return senders.stream().filter(one -> one.status.join().equals(status)).count();
  }

  private double level() {
    return meters.get("muster.overload.level").gauge().value();
  }

  @Test
  void anAlertTakesItsSendersAuthorisationPastTheCrowd() {
    List<Sender> crowd =
        loop.call(
            () -> {
              List<Sender> all = new ArrayList<>(crowd(2000));
              Sender inTrouble = send(request("PUBLISH"));
              all.addAll(crowd(1000));
              assertThat(level()).isEqualTo(2);
              assertThat(served).hasSize(Triage.REQUESTS_A_TURN);

              endpoint.onMessage(inTrouble, alert());

              assertThat(served).endsWith(inTrouble, inTrouble);
              return all;
            });

    assertThat(answered(crowd, "200")).isEqualTo(Triage.REQUESTS_A_TURN + 2047);
    assertThat(answered(crowd, "503")).isEqualTo(3000 - Triage.REQUESTS_A_TURN - 2047);
    assertThat(loop.call(this::level)).isZero();
  }

  @Test
  void aCrowdThatHasWaitedTooLongIsToldToComeBack() {
    List<Sender> crowd =
        loop.call(
            () -> {
              List<Sender> all = crowd(1000);
              clock.advance(Duration.ofSeconds(10));
              return all;
            });

    assertThat(answered(crowd, "503")).isEqualTo(1000 - Triage.REQUESTS_A_TURN - 255);
  }

  @Test
  void theLookupOfAClientInTroublePassesThoseThatWait() {
    Semaphore slowDatabase = new Semaphore(0);
    lookups.execute(slowDatabase::acquireUninterruptibly);
    Sender ordinary = loop.call(() -> send(request("PUBLISH").with("Needs", "sip:b@example.org")));
    Sender inTrouble = loop.call(() -> send(request("PUBLISH").with("Needs", "sip:c@example.org")));

    loop.run(() -> endpoint.onMessage(inTrouble, alert()));
    slowDatabase.release();

    assertThat(answered(List.of(ordinary, inTrouble), "200")).isEqualTo(2);
    assertThat(loop.call(() -> List.copyOf(served)))
        .containsExactly(inTrouble, inTrouble, ordinary);
  }

  /** A flow that keeps the status of its first response. */
  private static final class Sender implements Flow {
    final CompletableFuture<String> status = new CompletableFuture<>();

    @Override
    public Transport transport() {
      return Transport.TCP;
    }

    @Override
    public InetSocketAddress local() {
      return new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
    }

    @Override
    public InetSocketAddress remote() {
      return local();
    }

    @Override
    public void send(byte[] message) {
      status.complete(new String(message, "SIP/2.0 ".length(), 3, UTF_8));
    }

    @Override
    public boolean isOpen() {
      return true;
    }

    @Override
    public void close() {}
  }
}
