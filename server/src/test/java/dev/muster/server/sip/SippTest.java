package dev.muster.server.sip;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.muster.server.SystemTest;
import dev.muster.testkit.Outside;
import dev.muster.testkit.Programs;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** SIPp, which shares no code with Muster, plays the client. */
class SippTest extends SystemTest {
  @ParameterizedTest
  @ValueSource(strings = {"u1", "t1"})
  void authorisesSelectsAProfileSubscribesAndIsTold(String transport) throws Exception {
    Person alice = person();
    admin.put(alice.api(2), "{}").is(201);
    Path scenario = Path.of(getClass().getResource("/sipp/profile-life.xml").toURI());
    Path subscribed = folder.resolve("subscribed-" + transport);
    ProcessBuilder sipp =
        new ProcessBuilder(
                Outside.tool("sipp"),
                "127.0.0.1:" + server.sipPort(),
                "-sf",
                scenario.toString(),
                "-t",
                transport,
                "-i",
                "127.0.0.1",
                "-mi",
                "127.0.0.1",
                "-ci",
                "127.0.0.1",
                "-bind_local",
                "-p",
                String.valueOf(freePort()),
                "-m",
                "1",
                "-nostdin",
                "-timeout",
                "30s",
                "-timeout_error",
                "-key",
                "token",
                alice.token(),
                "-key",
                "user",
                alice.id(),
                "-trace_logs",
                "-log_file",
                subscribed.toString())
            .directory(folder.toFile());
    FutureTask<Programs.Result> run = new FutureTask<>(() -> Programs.run(sipp));
    new Thread(run).start();

    await()
        .atMost(Duration.ofSeconds(30))
        .until(() -> run.isDone() || (Files.exists(subscribed) && Files.size(subscribed) > 0));
    List<Integer> selected = active(alice);
    String etag = admin.patch(alice.api(2), "{'priority':9}").etag();

    assertThat(run.get().status()).as(run.get().output()).isZero();
    assertThat(selected).containsExactly(2);
    assertThat(Files.readString(subscribed)).contains("told " + etag);
  }

  private static int freePort() throws IOException {
    try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    }
  }
}
