package dev.muster.app;

import static org.assertj.core.api.Assertions.assertThat;

import dev.muster.app.terminal.Terminal;
import java.io.BufferedReader;
import java.io.PrintWriter;
import java.io.Reader;
import java.io.StringWriter;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/** Runs the command in this process. */
record Cli(Map<String, String> environment) {
  record Result(int status, String out, String err) {
    Result is(int expected, String... words) {
      assertThat(status).as(out + err).isEqualTo(expected);
      for (String word : words) {
        assertThat(out + err).contains(word);
      }
      return this;
    }
  }

  Cli with(String variable, String value) {
    Map<String, String> more = new HashMap<>(environment);
    more.put(variable, value);
    return new Cli(more);
  }

  Result run(Object... arguments) {
    return reading(Reader.nullReader(), arguments);
  }

  Result reading(Reader input, Object... arguments) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    Terminal terminal =
        new Terminal(
            environment,
            new BufferedReader(input),
            new PrintWriter(out),
            new PrintWriter(err),
            null);
    int status =
        Muster.run(terminal, Arrays.stream(arguments).map(Object::toString).toArray(String[]::new));
    return new Result(status, out.toString(), err.toString());
  }
}
