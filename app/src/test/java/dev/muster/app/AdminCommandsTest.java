package dev.muster.app;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.muster.server.MusterServer;
import dev.muster.server.Settings;
import dev.muster.testkit.TestClock;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AdminCommandsTest {
  @TempDir Path folder;
  private final TestClock clock = new TestClock();
  private MusterServer server;
  private Cli muster;

  @BeforeEach
  void logIn() {
    server =
        new MusterServer(
            Settings.of(folder.resolve("data"), Settings.Network.loopback(), "pw"), clock);
    muster =
        new Cli(
            Map.of(
                "HOME", folder.toString(), "MUSTER_SERVER", server.addresses().base().toString()));
    muster.run("user", "list").is(1, "muster login");
    muster.with("MUSTER_PASSWORD", "wrong").run("login").is(1, "wrong user name or password");
    muster.with("MUSTER_PASSWORD", "pw").run("login").is(0, "as admin");
  }

  @AfterEach
  void stop() {
    server.close();
  }

  @Test
  void usersAndProfilesAreAdministered() throws IOException {
    muster
        .with("MUSTER_NEW_PASSWORD", "x")
        .run("user", "add", "alice", "--organization", "Fire", "--password")
        .is(0, "sip:alice@example.org");
    muster.run("user", "add", "alice").is(1, "exists already");
    muster.run("user", "set", "alcie", "--role", "auditor").is(1, "no user");
    muster
        .run("profile", "add", "alice", 2, "name=12", "groups=sip:a@example.org,sip:b@example.org")
        .is(0);
    muster.run("profile", "set", "alice", 2, "allow-regroup=true", "priority=7").is(0);
    muster.run("profile", "set", "alice", 2, "priority=high").is(1, "priority must be");
    muster.run("profile", "set", "alice", 2, "priorty=1").is(1, "did you mean 'priority'");

    muster.run("user", "list").is(0, "MCPTT ID", "sip:alice@example.org");
    muster.run("profile", "show", "alice", 2).is(0, "sip:a@example.org, sip:b@example.org");
    assertThat(
            new ObjectMapper()
                .readTree(muster.run("profile", "list", "alice", "--json").out())
                .findValuesAsText("name"))
        .containsExactly("Profile 1", "12");
    muster
        .run("history", "alice")
        .is(0, "admin changed profile 2 of alice", "allow-regroup: false -> true");
    muster
        .run("explain", "alice", "allow-regroup")
        .is(0, "table A.3-2", "true", "organization", "set by admin");
    muster.run("explain", "alice", "kms-uri").is(0, "falls back");

    String xml = muster.run("profile", "show", "alice", 2, "--xml").out();
    muster
        .run(
            "profile",
            "upload",
            "alice",
            2,
            Files.writeString(folder.resolve("p.xml"), xml.replace(">12<", ">Night<")))
        .is(0);
    muster.run("profile", "delete", "alice", 1).is(0);
    muster.run("profile", "list", "alice").is(0, "Night  true     true");
    muster.run("user", "delete", "alice").is(0);
    muster.run("user", "clients", "alice").is(1, "no user");
  }

  @Test
  void theLoginIsPrivateRenewsItselfAndEndsOnLogout() throws IOException {
    Path file = folder.resolve(".config/muster/login.json");
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
        .isEqualTo("rw-------");
    for (int i = 0; i < 2; i++) {
      clock.advance(Duration.ofHours(2));
      muster.run("user", "list").is(0);
    }
    byte[] copy = Files.readAllBytes(file);

    muster.run("logout").is(0);

    Files.write(file, copy);
    muster.run("user", "list").is(1, "sign in again");
  }

  @Test
  void groupsAreAdministeredAndCallsExplained() throws IOException {
    Stream.of("alice", "bob", "carol").forEach(name -> muster.run("user", "add", name).is(0));
    muster
        .run("group", "add", "fire", "members=alice,bob", "hang-timer=10")
        .is(0, "sip:fire@example.org");
    muster.run("group", "add", "ems", "members=alcie").is(1, "no user 'alcie'");
    muster.run("group", "member", "fire", "bob", "receive-only=true").is(0);
    muster
        .run("group", "show", "fire")
        .is(0, "PT10S", "sip:alice@example.org, sip:bob@example.org (receive-only true)");
    muster.run("group", "list").is(0, "sip:fire@example.org");
    muster
        .run("history", "--group", "fire")
        .is(0, "changed group sip:fire@example.org", "receive-only: false -> true");

    muster
        .run("explain", "alice", "call", "fire")
        .is(0, "allowed by allow-initiate-conference", "no client signed in");
    muster
        .run("explain", "bob", "call", "fire")
        .is(0, "refused by members.receive-only", "warning 119");
    muster
        .run("explain", "carol", "call", "fire")
        .is(0, "refused by members", "SIP 403, warning 116");
    muster.run("explain", "alice", "call", "bob").is(0, "allowed by allow-private-call");
    muster.run("profile", "set", "bob", 1, "allow-private-call-participation=false").is(0);
    muster
        .run("explain", "alice", "call", "bob")
        .is(0, "refused by allow-private-call-participation", "warning 127");
    muster.run("explain", "alice", "call", "nobody").is(1, "no user or group");
    muster.run("explain", "alice", "call").is(2);

    muster.run("group", "remove-member", "fire", "bob").is(0);
    String xml = muster.run("group", "show", "fire", "--xml").out();
    assertThat(xml).doesNotContain("bob");
    muster
        .run(
            "group",
            "upload",
            Files.writeString(folder.resolve("g.xml"), xml.replace("sip:fire@", "sip:copy@")))
        .is(0, "sip:copy@");
    muster.run("group", "delete", "copy").is(0);
  }

  @Test
  void wrongUsageIsStatusTwo() {
    muster.run().is(2, "Usage");
    muster.run("user").is(2, "Usage");
    muster.run("profile", "show", "alice", "one").is(2, "INDEX");
    muster.run("profile", "set", "--help").is(0, "KEY=VALUE");
  }
}
