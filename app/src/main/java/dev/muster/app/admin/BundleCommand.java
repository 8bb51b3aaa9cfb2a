package dev.muster.app.admin;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.muster.app.terminal.Terminal;
import dev.muster.app.terminal.UserFiles;
import dev.muster.server.base.Json;
import java.nio.file.Path;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Offline provisioning (CSC-11). */
@Command(
    description = "Write what a device needs before it has ever seen the server.",
    synopsisSubcommandLabel = "COMMAND")
public final class BundleCommand {
  private final Terminal terminal;

  public BundleCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  /** What both kinds of bundle take. */
  static final class Order {
    @Parameters(paramLabel = "NAME")
    String name;

    @Option(
        names = "--device",
        paramLabel = "CARD",
        required = true,
        description = "What the radio's 'card' shows.")
    String card;

    @Option(names = "--out", paramLabel = "FILE", required = true)
    Path out;

    @Option(
        names = "--lifetime",
        paramLabel = "DURATION",
        defaultValue = "P7D",
        description = "For how long it can be loaded. Default: P7D")
    String lifetime;
  }

  @Command(description = "Let a user sign in on the device with no network.")
  void user(@Mixin Order order) {
    write("bundles", order, Json.object());
  }

  @Command(description = "Enrol the device, to serve under this account while nobody is signed in.")
  void enrol(
      @Mixin Order order,
      @Option(
              names = "--profile",
              paramLabel = "INDEX",
              description = "Default: the pre-selected one")
          @Nullable Integer profile) {
    write("enrolments", order, profile == null ? Json.object() : Json.object("profile", profile));
  }

  @Command(description = "Write the system's public key, which a device checks bundles with.")
  void key(@Option(names = "--out", paramLabel = "FILE", required = true) Path out) {
    Api api = SavedLogin.api(terminal);
    UserFiles.write(out, api.send(api.request("/idms/jwks")).body());
    terminal.print("Wrote " + out + ".");
  }

  private void write(String route, Order order, Map<String, @Nullable Object> body) {
    UserFiles.checkWritable(order.out);
    body.putAll(Json.object("device", order.card, "lifetime", order.lifetime));
    JsonNode answer =
        SavedLogin.api(terminal).post(Api.path("users/%s/" + route, order.name), body);
    UserFiles.write(order.out, (answer.path("bundle").asText() + "\n").getBytes(UTF_8));
    terminal.print(
        "Wrote " + order.out + ". It can be loaded until " + answer.path("expires").asText() + ".");
  }
}
