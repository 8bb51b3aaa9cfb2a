package dev.muster.app;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.muster.testkit.Programs;
import dev.muster.testkit.SipBodies;
import dev.muster.testkit.SipPeer;
import dev.muster.testkit.Web;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** All that the jar writes at debug level is JSON, and none of it is a secret. */
class LogIT {
  private static final String API = "/api/v1/";

  @TempDir Path folder;
  private final List<String> secrets = new ArrayList<>();

  private String secret(String text) {
    secrets.add(text);
    return text;
  }

  private ProcessBuilder serve(String... more) {
    ProcessBuilder builder =
        JarIT.muster(
            folder, "serve", "--http-port", "0", "--sip-port", "0", "--log-format", "json");
    builder.command().addAll(List.of(more));
    builder.command().add(1, "-XX:TieredStopAtLevel=1");
    builder.environment().put("MUSTER_LOG_LEVEL", "debug");
    builder.environment().put("MUSTER_ADMIN_PASSWORD", secret("admins-word"));
    return builder;
  }

  private void assertClean(String log) throws IOException {
    assertThat(log).doesNotContain(secrets);
    // The log masks what looks like one, and nothing should have needed that.
    assertThat(log).doesNotContain("=...", "Bearer ...");
    for (String line : log.lines().toList()) {
      assertThat(new ObjectMapper().readTree(line).has("message")).as(line).isTrue();
    }
  }

  @Test
  void aDayOfSecrets() throws Exception {
    Path log = folder.resolve("log");
    Process server = serve().redirectErrorStream(true).redirectOutput(log.toFile()).start();
    try {
      await().atMost(Duration.ofMinutes(1)).until(() -> Files.readString(log).contains("is ready"));
      String ready = Files.readString(log);
      handleSecrets(
          new Web(URI.create(Web.find("pages are (\\S+)/console", ready))),
          Integer.parseInt(Web.find(":(\\d+);transport", ready)));
      server.destroy();
      assertThat(server.waitFor()).isZero();
    } finally {
      server.destroyForcibly();
    }
    secret(Files.readString(folder.resolve("muster-data/master.key")).strip());

    assertThat(Files.readString(log)).contains("DEBUG", "Wrong password for", "is logged off");
    assertClean(Files.readString(log));
  }

  private void handleSecrets(Web web, int sipPort) throws IOException {
    Web admin = web.as(secret(web.token("admin", "admins-word", Web.ADMIN_SCOPE)));
    admin.put(API + "users/alice", "{}").is(201);
    admin.put(API + "users/bob", "{'password':'" + secret("cut-short-word")).is(400);
    String link =
        secret(Web.find("token=([\\w-]+)", admin.post(API + "users/alice/activations").text()));
    web.get("/console/activate?token=" + link);
    web.as(link)
        .put(API + "activation", "{'password':'" + secret("alices-own-word") + "'}")
        .is(204);

    web.submitLogin(Web.authorize("openid"), "alice", secret("a-wrong-word")).is(401);
    web.submitLogin(Web.authorize("openid"), "alices-own-word", "alice").is(401);
    String code = secret(web.code("alice", "alices-own-word", Insider.SCOPE));
    JsonNode tokens = web.exchange(code, secret(Web.VERIFIER)).is(200).json();
    List.of("id_token", "refresh_token").forEach(name -> secret(tokens.get(name).asText()));
    String token = secret(tokens.get("access_token").asText());

    String keys = web.as(token).post(Insider.KMS + "keyprov").is(200).text();
    Pattern.compile("\\p{XDigit}{64}").matcher(keys).results().forEach(key -> secret(key.group()));
    String entry =
        "{'technology':'%s','entity-identity':'262-1001-1','lmr-identity':'%s','ukek':'%s'}";
    for (Map.Entry<String, Integer> attempt : Map.of("TETRA", 200, "P25", 400).entrySet()) {
      admin
          .postJson(
              API + "users/alice/profiles/1/lmr-keys",
              entry.formatted(
                  attempt.getKey(), secret("262-1001-7654321"), secret(StoredFormatsTest.UKEK)))
          .is(attempt.getValue());
    }

    try (SipPeer device = SipPeer.open("TCP", sipPort);
        Socket garbled = new Socket(InetAddress.getLoopbackAddress(), sipPort)) {
      SipBodies.authorise(device, secret(token.substring(0, token.length() - 9)), 1, null).is(403);
      SipBodies.authorise(device, token, 1, null).is(200);
      garbled.setSoTimeout(15_000);
      garbled.getOutputStream().write((token + "\r\n\r\n").getBytes(StandardCharsets.US_ASCII));
      garbled.getInputStream().readAllBytes();
      admin.put(API + "users/alice", "{'password':'" + secret("a-reset-word") + "'}").is(200);
    }
    web.exchange(code, Web.VERIFIER).is(400);
  }

  /** The driver's own warning about it would quote the whole URL. */
  @Test
  void aDatabaseUrlThatIsMalformed() throws Exception {
    Programs.Result start =
        Programs.run(
            serve("--db", "jdbc:postgresql://127.0.0.1/a/b?password=" + secret("db-word")));

    assertThat(start.status()).isOne();
    assertThat(start.output()).contains("db must be like");
    assertThat(start.output()).doesNotContain(secrets).hasLineCount(1).startsWith("{");
  }

  @Test
  void aDatabaseUrlThatLeadsNowhere() throws IOException {
    try (Socket reserved = new Socket()) {
      reserved.bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
      String url = "jdbc:postgresql://127.0.0.1:" + reserved.getLocalPort() + "/a?password=db-word";

      Cli.Result backup = new Cli(Map.of()).run("backup", folder.resolve("b"), "--db", url);

      assertThat(backup.is(1, "refused").err()).doesNotContain("db-word");
    }
  }
}
