package dev.muster.app.radio;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.muster.app.terminal.Failure;
import dev.muster.app.terminal.Terminal;
import dev.muster.app.terminal.UserFiles;
import dev.muster.client.AudioSource;
import dev.muster.client.Bearer;
import dev.muster.client.MusterClient;
import dev.muster.core.Keys;
import dev.muster.core.MigrationProcedure;
import dev.muster.core.Words;
import dev.muster.protocol.net.PrivateFiles;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Reads commands until {@code quit} or the end of its input. */
@Command(description = "Run a device in the terminal. It reads one command a line; try 'help'.")
public final class RadioCommand implements Runnable {
  private static final String LOOPBACK = "loopback:";

  private final Terminal terminal;

  @Option(names = "--server", paramLabel = "URL", required = true)
  private URI server;

  @Option(
      names = "--state",
      paramLabel = "DIR",
      required = true,
      description = "Where the device keeps its identity, and what it needs with no server.")
  private Path state;

  @Option(names = "--json", description = "Print one JSON object a line.")
  private boolean json;

  @Option(
      names = "--speaker",
      paramLabel = "FILE",
      description = "Write what is heard to a WAV file, not to the loudspeaker.")
  private @Nullable Path recording;

  @Option(
      names = "--surroundings",
      paramLabel = "FILE",
      description = "Play a WAV file to ambient listening, not the microphone.")
  private @Nullable Path surroundings;

  @Option(
      names = "--off-network",
      paramLabel = "INTERFACE",
      description =
          "Make off-network calls by multicast on this network interface, or with loopback:DIR among this host's radios that name the same folder.")
  private @Nullable String offNetwork;

  @Option(
      names = "--system-key",
      paramLabel = "FILE",
      description = "The public key that bundles are checked with.")
  private @Nullable Path systemKey;

  @Option(
      names = "--migration",
      paramLabel = "home|partner",
      description = "Which system to ask for the profile when migrating. Default: home")
  private String migration = Keys.of(MigrationProcedure.HOME);

  @Option(names = "--ca", paramLabel = "FILE", description = "Certificates to trust, in PEM.")
  private @Nullable Path ca;

  public RadioCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public void run() {
    Display display = new Display(terminal, json);
    MusterClient.Builder builder;
    try {
      builder =
          MusterClient.builder(server)
              .listener(display)
              .migration(Keys.parse(MigrationProcedure.class, "--migration", migration));
    } catch (IllegalArgumentException e) {
      throw new Failure(String.valueOf(e.getMessage()));
    }
    builder.clientId(identity()).storage(state);
    Optional.ofNullable(ca).map(UserFiles::trusting).ifPresent(builder::tls);
    Optional<short[]> played = Optional.ofNullable(surroundings).map(Sound::read);
    builder.microphone(() -> played.map(AudioSource::of).orElseGet(Sound::microphone));
    Optional<Sound.Speaker> speaker =
        recording == null ? Sound.speaker() : Optional.of(new WavRecorder(recording));
    speaker.ifPresent(builder::speaker);
    if (speaker.isEmpty() && !json) {
      terminal.error("there is no loudspeaker; --speaker FILE records what is heard");
    }
    Optional.ofNullable(offNetwork).map(RadioCommand::bearer).ifPresent(builder::bearer);
    try (MusterClient client = builder.build()) {
      Radio radio = new Radio(client, terminal, display, systemKey);
      Optional<String> line;
      do {
        // A script that Windows saved begins with a byte-order mark.
        line = terminal.line().map(text -> text.replace("\uFEFF", "").strip());
      } while (line.isPresent()
          && (line.get().isEmpty() || line.get().startsWith("#") || radio.perform(line.get())));
    } finally {
      speaker.ifPresent(Sound.Speaker::close);
    }
  }

  private static Bearer bearer(String name) {
    try {
      return name.startsWith(LOOPBACK)
          ? Bearer.loopback(Path.of(name.substring(LOOPBACK.length())))
          : Bearer.multicast(name);
    } catch (IOException | InvalidPathException e) {
      throw new Failure("cannot use " + Words.quote(name), e);
    }
  }

  private UUID identity() {
    Path file = state.resolve("client-id");
    try {
      if (!Files.exists(file)) {
        PrivateFiles.write(file, (UUID.randomUUID() + "\n").getBytes(UTF_8));
      }
      return UUID.fromString(UserFiles.text(file, 1024).strip());
    } catch (IOException e) {
      throw new Failure("cannot write " + file, e);
    } catch (IllegalArgumentException e) {
      throw new Failure(file + " holds no UUID; delete it to make this a new device");
    }
  }
}
