package dev.muster.app;

import static org.assertj.core.api.Assertions.assertThat;

import dev.muster.core.McpttId;
import dev.muster.testkit.Outside;
import dev.muster.testkit.Programs;
import dev.muster.testkit.Web;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** The program in {@code docs/client.md}, compiled and run as its reader would. */
class ClientDocIT {
  @TempDir Path folder;
  @RegisterExtension final RunningSystem system = new RunningSystem();

  @Test
  void itIsHeardThroughTheServerAndWithoutIt() throws Exception {
    String source =
        Web.find(
            "(?s)```java\\n(.*?)```",
            Files.readString(Outside.project().resolve("docs/client.md")));
    Files.writeString(folder.resolve("Beep.java"), source);
    system.start(folder.resolve("data"), Clock.systemUTC());
    Stream.of("alice", "bob").forEach(system::addUser);
    McpttId fire = system.addOffNetworkGroup("fire", "alice", "bob");
    Handset bobs = new Handset(system, folder.resolve("bob"));
    bobs.signIn("bob");
    bobs.client.affiliate(fire);
    ProcessBuilder program =
        new ProcessBuilder(
                JarIT.JAVA,
                "-cp",
                JarIT.JAR,
                "Beep.java",
                system.server().addresses().base().toString(),
                "alice")
            .directory(folder.toFile());
    program.environment().put("MUSTER_PASSWORD", RunningSystem.PASSWORD);

    assertThat(Programs.run(program).output())
        .contains("ON_NETWORK_USER\n", "Talked in " + fire + " through the server");
    long heard = bobs.ear.heard(1000);
    assertThat(heard).isGreaterThan(400);

    system.stop();
    assertThat(Programs.run(program).output())
        .contains("ON_NETWORK_USER_NO_SERVER", "Talked in " + fire + " off-network");
    assertThat(bobs.ear.heard(1000)).isGreaterThan(heard + 400);
  }
}
