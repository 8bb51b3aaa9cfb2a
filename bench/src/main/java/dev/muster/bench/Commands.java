package dev.muster.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

/** Outside programs. */
final class Commands {
  static final String JAVA = Path.of(System.getProperty("java.home"), "bin", "java").toString();

  private Commands() {}

  /** Returns its output, or throws if it fails. */
  static String run(List<String> command) throws IOException, InterruptedException {
    Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    if (process.waitFor() != 0) {
      throw new IOException(command + " failed: " + output);
    }
    return output;
  }

  /** Moves every thread of this process. */
  static void runOn(String cpus) throws IOException, InterruptedException {
    run(List.of("taskset", "-a", "-p", "-c", cpus, String.valueOf(ProcessHandle.current().pid())));
  }
}
