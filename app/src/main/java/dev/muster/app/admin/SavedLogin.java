package dev.muster.app.admin;

import dev.muster.app.terminal.Failure;
import dev.muster.app.terminal.Terminal;
import dev.muster.app.terminal.UserFiles;
import dev.muster.client.internal.Http;
import dev.muster.client.internal.IdentityClient;
import dev.muster.client.internal.TokenKeeper;
import dev.muster.client.internal.TokenSet;
import dev.muster.protocol.net.PrivateFiles;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Clock;
import org.jspecify.annotations.Nullable;

/**
 * What {@code muster login} keeps for later commands, in a file that only its owner can read.
 *
 * @param ca the PEM file to trust, if any
 */
record SavedLogin(String server, @Nullable String ca, TokenSet tokens) {
  static Path file(Terminal terminal) {
    return terminal
        .variable("MUSTER_LOGIN_FILE")
        .map(Path::of)
        .orElse(
            terminal
                .variable("XDG_CONFIG_HOME")
                .map(Path::of)
                .orElse(terminal.home().resolve(".config"))
                .resolve("muster/login.json"));
  }

  static SavedLogin read(Path file) {
    try {
      return Api.JSON.readValue(Files.readAllBytes(file), SavedLogin.class);
    } catch (NoSuchFileException e) {
      throw new Failure("nobody is logged in; run 'muster login' first");
    } catch (IOException e) {
      throw new Failure("cannot read " + file + "; run 'muster login' again");
    }
  }

  void write(Path file) {
    try {
      PrivateFiles.write(file, Api.JSON.writeValueAsBytes(this));
    } catch (IOException e) {
      throw new Failure("cannot write " + file, e);
    }
  }

  Http http() {
    return new Http(URI.create(server), ca == null ? null : UserFiles.trusting(Path.of(ca)));
  }

  TokenKeeper keeper(Http http) {
    return new TokenKeeper(IdentityClient.at(http, Clock.systemUTC()), tokens, Clock.systemUTC());
  }

  /** The API as whoever logged in. */
  static Api api(Terminal terminal) {
    Path file = file(terminal);
    Http http = read(file).http();
    return new Api(http, request -> send(file, http, request));
  }

  /** Commands take turns, since two that renewed the same token would look like theft. */
  private static synchronized HttpResponse<byte[]> send(
      Path file, Http http, HttpRequest.Builder request) {
    Path lockFile = file.resolveSibling(file.getFileName() + ".lock");
    try (FileChannel channel =
            FileChannel.open(lockFile, StandardOpenOption.CREATE, StandardOpenOption.WRITE);
        FileLock turn = channel.lock()) {
      SavedLogin login = read(file);
      if (!URI.create(login.server).equals(http.server())) {
        throw new Failure("the login changed to another server while this command ran");
      }
      TokenKeeper keeper = login.keeper(http);
      try {
        return keeper.send(http, request);
      } finally {
        if (!keeper.tokens().equals(login.tokens)) {
          new SavedLogin(login.server, login.ca, keeper.tokens()).write(file);
        }
      }
    } catch (IOException e) {
      throw new Failure("cannot lock " + lockFile, e);
    }
  }
}
