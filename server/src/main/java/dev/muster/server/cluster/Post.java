package dev.muster.server.cluster;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.concurrent.Semaphore;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/** Messages from the SIP loop of one node to that of another, or of the same. */
final class Post {
  /** Past this, the nodes that send faster than this loop reads are kept waiting. */
  private static final int MAX_WAITING = 8192;

  private final Mesh mesh;
  private final Executor loop;
  private final Map<Class<?>, Consumer<Record>> own = new HashMap<>();
  private final Semaphore room = new Semaphore(MAX_WAITING);

  Post(Mesh mesh, Executor loop) {
    this.mesh = mesh;
    this.loop = loop;
  }

  String self() {
    return mesh.self();
  }

  <T extends Record> void on(Class<T> type, BiConsumer<String, T> handler) {
    own.put(type, message -> handler.accept(self(), type.cast(message)));
    mesh.on(
        type,
        (from, message) -> {
          room.acquireUninterruptibly();
          loop.execute(
              () -> {
                room.release();
                handler.accept(from, message);
              });
        });
  }

  void onView(BiConsumer<Set<String>, Set<String>> listener) {
    mesh.onView((came, left) -> loop.execute(() -> listener.accept(came, left)));
  }

  /** Also to this node, it arrives only after what the loop is doing. */
  void send(String to, Record message) {
    if (to.equals(self())) {
      loop.execute(() -> requireNonNull(own.get(message.getClass())).accept(message));
    } else {
      mesh.send(to, message);
    }
  }
}
