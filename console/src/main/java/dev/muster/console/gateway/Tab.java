package dev.muster.console.gateway;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.muster.server.base.Json;
import dev.muster.server.base.Refusal;
import dev.muster.server.http.Fields;
import io.vertx.core.Context;
import io.vertx.core.Vertx;
import io.vertx.core.http.ServerWebSocket;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * One socket and its client, which lives as long as the socket does. The page's first message signs
 * in. A page that comes back says what it had, as a radio does.
 */
final class Tab {
  private static final long BEAT_MS = 2000;
  private static final Duration SILENCE_LIMIT = Duration.ofSeconds(10);

  private final BrowserGateway gateway;
  private final Outbox outbox;
  private final String address;

  /** Twice what one talker sends, and room for what a stalled network lets go at once. */
  private final Allowance messages = new Allowance(150, 600);

  private final AtomicBoolean ending = new AtomicBoolean();
  private final CompletableFuture<Void> gone = new CompletableFuture<>();

  /** Done once no client is being made any more. */
  private volatile CompletableFuture<?> greeting = CompletableFuture.completedFuture(null);

  private volatile @Nullable Station station;
  private volatile @Nullable Commands commands;
  private boolean greeted;
  private Instant heard;

  Tab(BrowserGateway gateway, ServerWebSocket socket) {
    this.gateway = gateway;
    Context loop = Vertx.currentContext();
    outbox = new Outbox(socket, loop, gateway.dropped);
    address = socket.remoteAddress().hostAddress();
    heard = gateway.portal.clock().instant();
    long beat = loop.owner().setPeriodic(BEAT_MS, unused -> beat());
    socket.textMessageHandler(
        text -> onMessage(() -> onText(Json.readObject(text.getBytes(UTF_8)))));
    socket.binaryMessageHandler(
        frame ->
            onMessage(
                () ->
                    Optional.ofNullable(station)
                        .ifPresent(one -> one.voice.onFrame(frame.getBytes()))));
    socket.exceptionHandler(
        cause -> stop(Ending.passing("a message was malformed, or larger than 16 KiB")));
    socket.closeHandler(
        unused -> {
          loop.owner().cancelTimer(beat);
          stop(Ending.passing("the socket closed"));
        });
  }

  boolean isUnknownAt(String host) {
    return station == null && address.equals(host);
  }

  private void beat() {
    if (gateway.portal.clock().instant().isAfter(heard.plus(SILENCE_LIMIT))) {
      stop(Ending.passing("the page was silent for " + SILENCE_LIMIT.toSeconds() + " seconds"));
    }
    outbox.beat();
  }

  private void onMessage(Runnable read) {
    try {
      if (!messages.take()) {
        stop(Ending.passing("the page sent too many messages"));
      } else if (!ending.get()) {
        read.run();
      }
    } catch (RuntimeException e) {
      stop(Ending.of(e));
    }
  }

  private void onText(Map<?, ?> message) {
    Commands ready = commands;
    if (greeted) {
      heard = gateway.portal.clock().instant();
    }
    if (message.isEmpty()) {
      return;
    }
    if (!greeted) {
      greeted = true;
      greet(new Fields(message));
    } else if (ready == null) {
      throw Refusal.badRequest("a command came before the sign-in was done");
    } else {
      ready.run(new Fields(message));
    }
  }

  private void greet(Fields hello) {
    CompletableFuture<String> ticket =
        hello
            .secret("ticket")
            .map(CompletableFuture::completedFuture)
            .orElseGet(
                () ->
                    CompletableFuture.supplyAsync(
                        () ->
                            gateway
                                .premises
                                .tickets()
                                .signIn(
                                    hello.required("user"),
                                    hello.secret("password").orElse(""),
                                    address),
                        gateway.portal.logins()));
    greeting =
        ticket
            .thenAcceptAsync(known -> start(known, hello), gateway.threads)
            .exceptionally(
                failure -> {
                  stop(
                      Ending.of(
                          failure instanceof CompletionException
                              ? requireNonNullElse(failure.getCause(), failure)
                              : failure));
                  return null;
                });
  }

  private void start(String ticket, Fields hello) {
    String session = Station.redeem(gateway.premises.tickets(), ticket, "").session();
    gateway
        .admit(session, this)
        .ifPresent(old -> old.end(Ending.lasting("this sign-in went on in another tab")).join());
    Station made = new Station(gateway, outbox, ticket, session, hello, this::stop);
    station = made;
    made.signIn(new Fields(hello.object("restore")));
    commands = new Commands(made, outbox, gateway);
    outbox.tell("ready", "ticket", ticket);
    outbox.open();
  }

  /** The floor is released at once, and the client logged off. */
  @SuppressWarnings("FutureReturnValueIgnored") // Every outcome completes gone.
  private void stop(Ending why) {
    if (!ending.getAndSet(true)) {
      outbox.close(why);
      Optional.ofNullable(station).ifPresent(one -> one.voice.close());
      greeting.whenCompleteAsync(
          (done, failure) -> {
            try {
              Optional.ofNullable(station).ifPresent(Station::close);
            } finally {
              gateway.forget(this);
              gone.complete(null);
            }
          },
          gateway.threads);
    }
  }

  /** Done once its client is gone. */
  CompletableFuture<Void> end(Ending why) {
    stop(why);
    return gone;
  }
}
