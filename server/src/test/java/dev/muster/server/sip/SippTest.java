package dev.muster.server.sip;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.muster.protocol.floor.FloorField;
import dev.muster.protocol.floor.FloorMessage;
import dev.muster.server.Handset;
import dev.muster.server.SystemTest;
import dev.muster.testkit.Outside;
import dev.muster.testkit.Programs;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** SIPp, which shares no code with Muster, plays the client. */
class SippTest extends SystemTest {
  @ParameterizedTest
  @ValueSource(strings = {"u1", "t1"})
  void authorisesSelectsAProfileSubscribesAndIsTold(String transport) throws Exception {
    Person alice = person();
    admin.put(alice.api(2), "{}").is(201);
    Path subscribed = folder.resolve("subscribed-" + transport);
    FutureTask<Programs.Result> run = sipp("profile-life", transport, alice, subscribed);

    await()
        .atMost(Duration.ofSeconds(30))
        .until(() -> run.isDone() || (Files.exists(subscribed) && Files.size(subscribed) > 0));
    List<Integer> selected = active(alice);
    String etag = admin.patch(alice.api(2), "{'priority':9}").etag();

    assertThat(run.get().status()).as(run.get().output()).isZero();
    assertThat(selected).containsExactly(2);
    assertThat(Files.readString(subscribed)).contains("told " + etag);
  }

  @ParameterizedTest
  @CsvSource({"group-call, u1", "group-call, t1", "private-call, u1", "private-call, t1"})
  void setsUpACallAndHangsUp(String scenario, String transport) throws Exception {
    Person alice = person();
    Person bob = person();
    Handset callee = closeLater(new Handset(bob, peer("TCP"), 1));
    admin.put("/api/v1/groups/sipp", "{'members':['%s','%s']}".formatted(alice.name(), bob.name()));
    callee.affiliate("sipp");

    FutureTask<Programs.Result> run =
        sipp(scenario, transport, alice, folder.resolve("log"), "-key", "callee", bob.id());

    assertThat(callee.answer().toString()).contains(alice.id(), "AMR-WB/16000");
    assertThat(callee.floor(FloorMessage.Type.TAKEN).text(FloorField.GRANTED_PARTY))
        .contains(alice.id());
    callee.sip.accept("BYE");
    assertThat(run.get().status()).as(run.get().output()).isZero();
  }

  private FutureTask<Programs.Result> sipp(
      String scenario, String transport, Person user, Path log, String... more) throws Exception {
    List<String> command =
        new ArrayList<>(List.of(Outside.tool("sipp"), "127.0.0.1:" + server.sipPort()));
    command.addAll(
        List.of(
            "-sf",
            Path.of(getClass().getResource("/sipp/" + scenario + ".xml").toURI()).toString()));
    command.addAll(List.of("-t", transport, "-p", String.valueOf(freePort()), "-bind_local"));
    command.addAll(List.of("-i", "127.0.0.1", "-mi", "127.0.0.1", "-ci", "127.0.0.1"));
    command.addAll(List.of("-m", "1", "-nostdin", "-timeout", "30s", "-timeout_error"));
    command.addAll(List.of("-key", "token", user.token(), "-key", "user", user.id()));
    command.addAll(List.of("-trace_logs", "-log_file", log.toString()));
    command.addAll(List.of(more));
    FutureTask<Programs.Result> run =
        new FutureTask<>(
            () -> Programs.run(new ProcessBuilder(command).directory(folder.toFile())));
    new Thread(run).start();
    return run;
  }

  private static int freePort() throws IOException {
    try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    }
  }
}
