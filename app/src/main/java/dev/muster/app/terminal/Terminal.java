package dev.muster.app.terminal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.muster.core.Words;
import java.io.BufferedReader;
import java.io.Console;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The environment and the standard streams. Output is UTF-8, and cannot steer the terminal. */
public record Terminal(
    Map<String, String> environment,
    BufferedReader in,
    PrintWriter out,
    PrintWriter err,
    @Nullable Console console) {

  public static Terminal system() {
    return new Terminal(
        System.getenv(),
        new BufferedReader(new InputStreamReader(System.in, UTF_8)),
        new PrintWriter(System.out, true, UTF_8),
        new PrintWriter(System.err, true, UTF_8),
        System.console());
  }

  /** An empty variable counts as unset. */
  public Optional<String> variable(String name) {
    return Optional.ofNullable(environment.get(name)).filter(value -> !value.isEmpty());
  }

  public Path home() {
    return Path.of(variable("HOME").orElse(System.getProperty("user.home")));
  }

  public void print(String line) {
    out.println(Words.oneLine(line));
  }

  public void error(String message) {
    err.println("muster: " + Words.oneLine(message));
  }

  /** From the variable, or else a prompt, or else a line of standard input. */
  public String password(String variable, String prompt) {
    return secret("password", variable, prompt);
  }

  /** The same for any secret, which so stays out of the shell's history. */
  public String secret(String what, String variable, String prompt) {
    return variable(variable)
        .or(
            () ->
                console == null
                    ? line()
                    : Optional.ofNullable(console.readPassword("%s: ", prompt)).map(String::new))
        .filter(password -> !password.isEmpty())
        .orElseThrow(() -> new Failure("no " + what + "; type one, or set " + variable));
  }

  /** The next line of standard input; empty at its end. */
  public Optional<String> line() {
    try {
      return Optional.ofNullable(in.readLine());
    } catch (IOException e) {
      throw new Failure("cannot read standard input", e);
    }
  }

  /** Prints rows in aligned columns. */
  public void table(List<List<String>> rows) {
    int[] widths = new int[rows.stream().mapToInt(List::size).max().orElse(0)];
    for (List<String> row : rows) {
      for (int i = 0; i < row.size(); i++) {
        widths[i] = Math.max(widths[i], row.get(i).length());
      }
    }
    for (List<String> row : rows) {
      StringBuilder line = new StringBuilder();
      for (int i = 0; i < row.size(); i++) {
        line.append(row.get(i)).append(" ".repeat(widths[i] - row.get(i).length() + 2));
      }
      print(line.toString().stripTrailing());
    }
  }
}
