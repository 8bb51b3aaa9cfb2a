package dev.muster.testkit;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Assumptions;

/**
 * Things that tests need and the build does not bring. Absent, they skip a test, or fail it in CI.
 */
public final class Outside {
  private Outside() {}

  /** The root of this project. */
  public static Path project() {
    return Path.of(System.getProperty("muster.root", "..")).toAbsolutePath().normalize();
  }

  /** A file under {@code ../shared}. */
  public static Path shared(String relative) {
    Path path = project().resolveSibling("shared").resolve(relative);
    require(Files.exists(path), "../shared/" + relative + " is missing");
    return path;
  }

  /** A sample document from another implementation. */
  public static byte[] sample(String name) {
    try {
      return Files.readAllBytes(shared("standards/samples/" + name + ".xml"));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** A program on the PATH, or where Debian puts servers. */
  public static String tool(String name) {
    Optional<Path> found =
        Pattern.compile(File.pathSeparator)
            .splitAsStream(
                System.getenv().getOrDefault("PATH", "") + File.pathSeparator + "/usr/sbin")
            .map(directory -> Path.of(directory, name))
            .filter(Files::isExecutable)
            .findFirst();
    require(found.isPresent(), name + " is not on the PATH");
    return found.orElseThrow().toString();
  }

  public static void require(boolean present, String reason) {
    if (present) {
      return;
    }
    if ("true".equals(System.getenv("CI"))) {
      throw new AssertionError(reason + ", and CI=true allows no skipping");
    }
    System.err.println("SKIPPED: " + reason);
    Assumptions.abort(reason);
  }
}
