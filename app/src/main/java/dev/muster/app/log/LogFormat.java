package dev.muster.app.log;

import static java.util.stream.Collectors.joining;

import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.IThrowableProxy;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.muster.core.Words;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** How an event is written. In neither form can a user's text begin a line. */
public enum LogFormat {
  /** A line, and any stack trace indented below it. */
  TEXT {
    @Override
    String render(ILoggingEvent event) {
      String line = "%s %-5s %s".formatted(time(event), event.getLevel(), message(event));
      return Stream.concat(Stream.of(line), trace(event).stream()).collect(joining("\n  "));
    }
  },

  /** One object in a line of ASCII. */
  JSON {
    @Override
    String render(ILoggingEvent event) {
      ObjectNode object =
          Mapper.ASCII
              .createObjectNode()
              .put("time", time(event))
              .put("level", event.getLevel().toString())
              .put("logger", event.getLoggerName())
              .put("thread", event.getThreadName())
              .put("message", message(event));
      if (event.getThrowableProxy() != null) {
        object.put("exception", String.join("\n", trace(event)));
      }
      try {
        return Mapper.ASCII.writeValueAsString(object);
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  };

  /** Only this form pays for loading it. */
  private static final class Mapper {
    static final JsonMapper ASCII =
        JsonMapper.builder().enable(JsonWriteFeature.ESCAPE_NON_ASCII).build();
  }

  /** No statement of ours logs one, but a library's exception may quote what it was given. */
  private static final Pattern SECRET =
      Pattern.compile(
          "(?i)((?:password|token|secret|assertion|\\bcode|code_verifier)=|\\bBearer )[^\\s&\"']+"
              + "|\\beyJ[\\w-]{8,}+\\.[\\w.-]+");

  abstract String render(ILoggingEvent event);

  private static String time(ILoggingEvent event) {
    return Instant.ofEpochMilli(event.getTimeStamp()).toString();
  }

  private static String message(ILoggingEvent event) {
    return clean(String.valueOf(event.getFormattedMessage()));
  }

  private static List<String> trace(ILoggingEvent event) {
    List<String> lines = new ArrayList<>();
    for (IThrowableProxy one = event.getThrowableProxy(); one != null; one = one.getCause()) {
      lines.add(
          (lines.isEmpty() ? "" : "Caused by: ")
              + one.getClassName()
              + (one.getMessage() == null ? "" : ": " + clean(one.getMessage())));
      Stream.of(one.getStackTraceElementProxyArray())
          .limit(one.getStackTraceElementProxyArray().length - one.getCommonFrames())
          .forEach(frame -> lines.add("  " + frame));
    }
    return lines;
  }

  private static String clean(String text) {
    return SECRET.matcher(Words.oneLine(text)).replaceAll("$1...");
  }
}
