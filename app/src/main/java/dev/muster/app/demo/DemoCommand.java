package dev.muster.app.demo;

import dev.muster.app.admin.Api;
import dev.muster.app.terminal.Failure;
import dev.muster.app.terminal.Shutdown;
import dev.muster.app.terminal.Terminal;
import dev.muster.core.Secrets;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Starts two systems in a temporary folder, and runs the story against them. */
@Command(description = "Run two sample systems and a short story with real clients.")
public final class DemoCommand implements Callable<Integer> {
  private final Terminal terminal;

  @Option(names = "--exit", description = "Stop after the story.")
  private boolean exit;

  public DemoCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public Integer call() throws IOException, InterruptedException {
    Path folder = Files.createTempDirectory("muster-demo");
    String password = Secrets.randomTag();
    try (TemporaryFolder data = new TemporaryFolder(folder);
        DemoServer server = new DemoServer(folder.resolve("city"), "example.org", password);
        DemoServer county = new DemoServer(folder.resolve("county"), "county.example", password)) {
      terminal.print("Muster is running at " + server.addresses());
      terminal.print("Its partner, county.example, is at " + county.addresses());
      try (Story story = new Story(new Narrator(terminal), server, county, password, folder);
          Exercise exercise = new Exercise()) {
        story.tell();
        if (!exit) {
          Shutdown shutdown = new Shutdown();
          exercise.start(Api.signIn(server.url, "admin", password), server, password);
          invite(server.url, password);
          shutdown.await();
        }
      }
    }
    return CommandLine.ExitCode.OK;
  }

  private void invite(URI url, String password) {
    terminal.print("");
    terminal.print(
        "The systems keep running until Ctrl-C, with a few simulated radios that send notes.");
    terminal.print("Open these in tabs of their own. The password is " + password);
    terminal.print("  " + url + "/radio     as " + Exercise.RESPONDER + ", a firefighter");
    terminal.print("  " + url + "/dispatch  as " + Exercise.DISPATCHER + ", her dispatcher");
    terminal.print("  " + url + "/console   as admin");
    terminal.print("Or in another terminal, try:");
    terminal.print("  MUSTER_PASSWORD=" + password + " ./muster login --server " + url);
    terminal.print("  ./muster profile set alice 2 priority=200");
    terminal.print("  ./muster explain alice priority");
    terminal.print("  ./muster partner preview gus county.example");
  }

  private record TemporaryFolder(Path folder) implements AutoCloseable {
    @Override
    public void close() {
      try (Stream<Path> files = Files.walk(folder)) {
        for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
          Files.delete(file);
        }
      } catch (IOException e) {
        throw new Failure("cannot delete " + folder, e);
      }
    }
  }
}
