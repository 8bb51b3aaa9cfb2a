package dev.muster.app.log;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.Configurator;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.AppenderBase;
import ch.qos.logback.core.spi.ContextAwareBase;
import java.util.logging.Handler;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import java.util.logging.SimpleFormatter;
import java.util.stream.Stream;
import org.slf4j.LoggerFactory;

/** Logs to standard error, at the level of {@code MUSTER_LOG_LEVEL}. */
public final class Logging extends ContextAwareBase implements Configurator {
  private static volatile LogFormat format = LogFormat.TEXT;

  /** For a server, all of whose standard error is its log. */
  public static void use(LogFormat chosen) {
    format = chosen;
    Thread.setDefaultUncaughtExceptionHandler(
        (thread, problem) ->
            LoggerFactory.getLogger(Logging.class).error("{} ended", thread.getName(), problem));
  }

  @Override
  public ExecutionStatus configure(LoggerContext loggers) {
    AppenderBase<ILoggingEvent> appender =
        new AppenderBase<>() {
          @Override
          protected void append(ILoggingEvent event) {
            System.err.println(format.render(event));
          }
        };
    appender.setContext(loggers);
    appender.start();
    loggers.getLogger("ROOT").addAppender(appender);
    // Libraries would log whole requests and statements at lower levels.
    loggers.getLogger("ROOT").setLevel(Level.WARN);
    loggers
        .getLogger("dev.muster")
        .setLevel(Level.toLevel(System.getenv("MUSTER_LOG_LEVEL"), Level.INFO));
    // Muster reports what goes wrong in these in a line of its own, and without the URL.
    Stream.of(
            "com.zaxxer.hikari",
            "org.flywaydb",
            "org.postgresql",
            "io.vertx.core.net",
            "io.vertx.ext.web")
        .forEach(name -> loggers.getLogger(name).setLevel(Level.OFF));
    Logger jdk = Logger.getLogger("");
    Stream.of(jdk.getHandlers()).forEach(jdk::removeHandler);
    jdk.addHandler(new FromTheJdk());
    return ExecutionStatus.DO_NOT_INVOKE_NEXT_IF_ANY;
  }

  /** The JDK and PostgreSQL's driver would otherwise print lines of their own. */
  private static final class FromTheJdk extends Handler {
    @Override
    public void publish(LogRecord entry) {
      if (entry.getLevel().intValue() >= java.util.logging.Level.WARNING.intValue()) {
        LoggerFactory.getLogger(String.valueOf(entry.getLoggerName()))
            .warn("{}", new SimpleFormatter().formatMessage(entry), entry.getThrown());
      }
    }

    @Override
    public void flush() {}

    @Override
    public void close() {}
  }
}
