package dev.muster.console.gateway;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.muster.server.base.Json;
import io.micrometer.core.instrument.Counter;
import io.vertx.core.Context;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.ServerWebSocket;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * What goes to one page. Any thread may write, and none waits. While the page is behind, its speech
 * is dropped, and of each entry of its state only the newest value is kept.
 */
final class Outbox {
  private static final int QUEUE_BYTES = 32 << 10;
  private static final int MAX_EVENTS = 500;

  private final ServerWebSocket socket;
  private final Context loop;
  private final Counter dropped;
  private final Map<String, Object> state = new HashMap<>();
  private final Map<String, @Nullable Object> changed = new LinkedHashMap<>();
  private final Deque<Object> events = new ArrayDeque<>();
  private boolean open;
  private boolean scheduled;

  Outbox(ServerWebSocket socket, Context loop, Counter dropped) {
    this.socket = socket;
    this.loop = loop;
    this.dropped = dropped;
    socket.setWriteQueueMaxSize(QUEUE_BYTES);
    socket.drainHandler(unused -> flush());
  }

  /** Until now nothing was sent, so the page's first message is its whole state. */
  synchronized void open() {
    open = true;
    schedule();
  }

  /** Null removes the entry. */
  synchronized void put(String key, @Nullable Object value) {
    if (!Objects.equals(value, value == null ? state.remove(key) : state.put(key, value))) {
      changed.put(key, value);
      schedule();
    }
  }

  synchronized void tell(String type, @Nullable Object... keysAndValues) {
    Map<String, @Nullable Object> event = Json.object(keysAndValues);
    event.put("type", type);
    if (events.size() == MAX_EVENTS) {
      events.remove();
    }
    events.add(event);
    schedule();
  }

  void speak(byte[] frame) {
    loop.runOnContext(
        unused -> {
          if (!socket.isClosed() && !socket.writeQueueFull()) {
            socket.writeBinaryMessage(Buffer.buffer(frame));
          } else {
            dropped.increment();
          }
        });
  }

  /** Shows both sides that the other is there. */
  void beat() {
    if (!socket.isClosed() && !socket.writeQueueFull()) {
      write(Map.of());
    }
  }

  void close(Ending ending) {
    loop.runOnContext(
        unused -> {
          if (!socket.isClosed()) {
            write(Map.of("end", ending));
            socket.shutdown(1, TimeUnit.SECONDS);
          }
        });
  }

  private void schedule() {
    if (open && !scheduled) {
      scheduled = true;
      loop.runOnContext(unused -> flush());
    }
  }

  private synchronized void flush() {
    if (scheduled && !socket.isClosed() && !socket.writeQueueFull()) {
      write(Map.of("state", changed, "events", events));
      changed.clear();
      events.clear();
      scheduled = false;
    }
  }

  private void write(Object message) {
    socket.writeTextMessage(new String(Json.write(message), UTF_8));
  }
}
