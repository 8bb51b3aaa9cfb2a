package dev.muster.testkit;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;

/** Runs a program to its end. */
public final class Programs {
  private Programs() {}

  /** The exit status, and standard output and error together. */
  public record Result(int status, String output) {}

  public static Result run(String... command) throws IOException, InterruptedException {
    return run(new ProcessBuilder(command));
  }

  public static Result run(ProcessBuilder builder) throws IOException, InterruptedException {
    Path log = Files.createTempFile("muster-test", ".log");
    Process process = builder.redirectErrorStream(true).redirectOutput(log.toFile()).start();
    try {
      boolean ended = process.waitFor(2, TimeUnit.MINUTES);
      String output = new String(Files.readAllBytes(log), UTF_8);
      return new Result(ended ? process.exitValue() : -1, output);
    } finally {
      process.destroyForcibly();
      Files.delete(log);
    }
  }
}
