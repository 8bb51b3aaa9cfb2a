package dev.muster.app;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.Configurator;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.ThrowableProxyUtil;
import ch.qos.logback.core.AppenderBase;
import ch.qos.logback.core.spi.ContextAwareBase;
import dev.muster.core.Words;
import java.time.Instant;
import java.util.stream.Stream;

/** Logs to standard error, at the level of {@code MUSTER_LOG_LEVEL}. */
public final class Logging extends ContextAwareBase implements Configurator {
  @Override
  public ExecutionStatus configure(LoggerContext loggers) {
    AppenderBase<ILoggingEvent> appender =
        new AppenderBase<>() {
          @Override
          protected void append(ILoggingEvent event) {
            // A user's text cannot forge a line.
            String line =
                "%s %-5s %s"
                    .formatted(
                        Instant.ofEpochMilli(event.getTimeStamp()),
                        event.getLevel(),
                        Words.oneLine(event.getFormattedMessage()));
            String trace = ThrowableProxyUtil.asString(event.getThrowableProxy());
            System.err.println((line + "\n" + trace.indent(2)).strip());
          }
        };
    appender.setContext(loggers);
    appender.start();
    loggers.getLogger("ROOT").addAppender(appender);
    loggers.getLogger("ROOT").setLevel(Level.WARN);
    loggers
        .getLogger("dev.muster")
        .setLevel(Level.toLevel(System.getenv("MUSTER_LOG_LEVEL"), Level.INFO));
    // Muster reports what goes wrong in these in a line of its own.
    Stream.of("com.zaxxer.hikari", "org.flywaydb", "io.vertx.core.net", "io.vertx.ext.web")
        .forEach(name -> loggers.getLogger(name).setLevel(Level.OFF));
    return ExecutionStatus.DO_NOT_INVOKE_NEXT_IF_ANY;
  }
}
