package dev.muster.app;

import static org.assertj.core.api.Assertions.assertThat;

import dev.muster.protocol.net.PrivateFiles;
import dev.muster.testkit.Outside;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Properties;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import java.util.zip.ZipOutputStream;

/**
 * What a release left on disk, as an archive for each database format: {@code data}, and where the
 * release had them, {@code backup} and {@code radio}. The file {@code facts} has the time, and what
 * was drawn at random. All secrets in them were made for these tests.
 */
record Fixture(Path folder, Properties facts) {
  static final Path ARCHIVES = Outside.project().resolve("app/src/test/resources/formats");

  static Path archive(int format) {
    return ARCHIVES.resolve(format + ".zip");
  }

  static Fixture unpack(int format, Path folder) throws IOException {
    assertThat(archive(format)).as("docs/backup.md says how to write it").exists();
    try (ZipInputStream zip = new ZipInputStream(Files.newInputStream(archive(format)))) {
      for (ZipEntry entry = zip.getNextEntry(); entry != null; entry = zip.getNextEntry()) {
        Path file = folder.resolve(entry.getName());
        Files.createDirectories(file.getParent());
        Files.copy(zip, file);
        PrivateFiles.restrict(file);
      }
    }
    Properties facts = new Properties();
    try (InputStream in = Files.newInputStream(folder.resolve("facts"))) {
      facts.load(in);
    }
    return new Fixture(folder, facts);
  }

  void pack(int format) throws IOException {
    try (OutputStream out = Files.newOutputStream(folder.resolve("facts"))) {
      facts.store(out, null);
    }
    try (ZipOutputStream zip = new ZipOutputStream(Files.newOutputStream(archive(format)));
        Stream<Path> files = Files.walk(folder)) {
      for (Path file : files.filter(Files::isRegularFile).sorted().toList()) {
        zip.putNextEntry(new ZipEntry(folder.relativize(file).toString()));
        Files.copy(file, zip);
      }
    }
  }

  String fact(String name) {
    return facts.getProperty(name);
  }

  /** It runs on from the moment at which the fixture was written. */
  Clock clock() {
    return Clock.offset(
        Clock.systemUTC(), Duration.between(Instant.now(), Instant.parse(fact("time"))));
  }
}
