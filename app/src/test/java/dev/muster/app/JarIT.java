package dev.muster.app;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.muster.testkit.Outside;
import dev.muster.testkit.Programs;
import dev.muster.testkit.SipBodies;
import dev.muster.testkit.SipPeer;
import dev.muster.testkit.Web;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The unpacked archive as a user runs it, away from the checkout. */
class JarIT {
  static final String JAVA = Path.of(System.getProperty("java.home"), "bin", "java").toString();
  static final String JAR = Outside.project().resolve("app/target/muster.jar").toString();

  @TempDir static Path installed;
  @TempDir Path folder;

  @BeforeAll
  static void unpack() throws Exception {
    String archive = System.getProperty("muster.archive");
    Outside.require(archive != null, "-Dquick makes no archive");
    Programs.Result tar =
        Programs.run("tar", "-xzf", archive, "--strip-components=1", "-C", installed.toString());
    assertThat(tar.status()).as(tar.output()).isZero();
    Files.createSymbolicLink(installed.resolve("a link"), Path.of("bin/muster"));
  }

  private ProcessBuilder launcher(String... arguments) {
    ProcessBuilder builder =
        new ProcessBuilder(installed.resolve("a link").toString()).directory(folder.toFile());
    builder.command().addAll(List.of(arguments));
    builder.environment().put("JAVA_HOME", System.getProperty("java.home"));
    builder.environment().put("JAVA_OPTS", "-Djava.io.tmpdir=.");
    return builder;
  }

  static ProcessBuilder muster(Path folder, String... arguments) {
    List<String> command = new ArrayList<>();
    command.add(JAVA);
    command.add("-Djava.io.tmpdir=" + folder);
    command.addAll(List.of("-jar", JAR));
    command.addAll(List.of(arguments));
    return new ProcessBuilder(command).directory(folder.toFile());
  }

  @Test
  void theDemoTellsItsStoryAndLeavesNothingBehind() throws Exception {
    Programs.Result demo = Programs.run(launcher("demo", "--exit"));

    assertThat(demo.status()).as(demo.output()).isZero();
    assertThat(demo.output())
        .contains(
            "switched to profile 2",
            "allow-private-call = false",
            "refused: priority belongs",
            "of sound from sip:alice@",
            "lost the floor: receive only",
            "lost the floor (pre-empted) and is in an emergency call",
            "now talks in sip:rescue@",
            "dana used the cancellation of an alert on alice",
            "priority: 120 -> 50",
            "hears sip:gus@example.org in sip:mutual-aid@county.example",
            "is at home, with priority 120",
            "erin     reports ON_NETWORK_USER_NO_SERVER",
            "hears sip:femi@example.org off-network",
            "max-affiliations = 12 from its template")
        .containsSubsequence(
            "The server returns",
            "femi     reports ON_NETWORK_USER,",
            "hears sip:erin@example.org through the server")
        .doesNotContain("WARN", "ERROR", "Exception");
    assertThat(folder).isEmptyDirectory();
  }

  @Test
  void theShellCompletesCommandsAndOptions() throws Exception {
    assertThat(completions("")).contains("demo", "serve", "radio");
    assertThat(completions("user", "ad")).containsExactly("add");
    assertThat(completions("serve", "--sip-c")).containsExactly("--sip-core", "--sip-core-ca");
  }

  private static List<String> completions(String... words) throws Exception {
    ProcessBuilder bash =
        new ProcessBuilder(
            Outside.tool("bash"),
            "-c",
            """
            . "$0"
            compopt() { :; } # It works only under readline.
            COMP_WORDS=(muster "$@") COMP_CWORD=$# COMP_LINE="muster $*"
            _complete_muster
            printf '%s\\n' "${COMPREPLY[@]}"
            """,
            installed.resolve("share/completion.bash").toString());
    bash.command().addAll(List.of(words));
    return Programs.run(bash).output().lines().toList();
  }

  @Test
  void anOldOrMissingJavaIsNamed() throws Exception {
    ProcessBuilder launcher = launcher("--version");
    launcher.environment().put("JAVA_HOME", folder.toString());
    assertThat(Programs.run(launcher).output()).contains("Java 17 or later", "was not found");

    Files.copy(Path.of(JAVA), Files.createDirectory(folder.resolve("bin")).resolve("java"));
    Files.writeString(folder.resolve("release"), "JAVA_VERSION=\"11.0.2\"\n");
    Programs.Result old = Programs.run(launcher);
    assertThat(old.output()).contains("Java 17 or later", "is 11.0.2");
    assertThat(old.status()).isOne();
  }

  @Test
  void serveShowsTheFirstPasswordOnceAndStopsCleanly() throws Exception {
    Path sample = installed.resolve("share/muster.yaml");
    // The second start has every default of the sample written out.
    Path edited =
        Files.writeString(
            folder.resolve("muster.yaml"),
            Files.readString(sample).replaceAll("(?m)^#(?=[a-z-]+: [^A-Z])", ""));
    assertThat(edited).content().contains("\nmax-clients: 16\n", "\n#tls-key: FILE\n");
    String password = null;
    for (int start = 0; start < 2; start++) {
      Path log = folder.resolve("log" + start);
      String config = (start == 0 ? sample : edited).toString();
      Process server =
          launcher("serve", "--config", config, "--http-port", "0", "--sip-port", "0")
              .redirectErrorStream(true)
              .redirectOutput(log.toFile())
              .start();
      try {
        await()
            .atMost(Duration.ofMinutes(1))
            .until(() -> Files.readString(log).contains("is ready"));
        String output = Files.readString(log);
        assertThat(output).hasLineCount(3 - start);
        password = start == 0 ? Web.find("once: (\\w+)", output) : password;
        Web web = new Web(URI.create(Web.find("pages are (\\S+)/console", output)));
        String page = web.get("/console/sign-in").is(200).text();
        web.get(Web.find("\"([^\"]+tabler.css[^\"]*)", page)).is(200);
        web.get(Web.find("\"([^\"]+htmx.js[^\"]*)", page)).is(200);
        web.get("/radio/assets/leaflet.js").is(200);
        web.get("/radio/assets/leaflet.css").is(200);
        String token = web.token("admin", password, Web.USER_SCOPE);
        try (SipPeer device =
            SipPeer.open("TCP", Integer.parseInt(Web.find(":(\\d+);transport", output)))) {
          SipBodies.subscribe(
                  device, token, "org.3gpp.mcptt.user-profile/users/sip:admin@example.org/")
              .is(200);
          device.accept("NOTIFY");

          server.destroy();

          assertThat(device.receive("NOTIFY").head()).contains("terminated;reason=deactivated");
        }
        assertThat(server.waitFor()).isZero();
        assertThat(folder.resolve("muster-data/muster.db-wal")).doesNotExist();
        assertThat(
                Files.readString(
                        folder.resolve("muster-data/muster.db"), StandardCharsets.ISO_8859_1)
                    .contains("$argon2id$v=19$m=19456,t=2,p=1$"))
            .as("the password is hashed at its full cost")
            .isTrue();
        assertThat(folder).isDirectoryNotContaining("glob:**/sqlite-*");
      } finally {
        server.destroyForcibly();
      }
    }
  }
}
