package dev.muster.server.cluster;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.stream.Collectors.toSet;

import dev.muster.server.base.Json;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.jgroups.Address;
import org.jgroups.BytesMessage;
import org.jgroups.JChannel;
import org.jgroups.Message;
import org.jgroups.Receiver;
import org.jgroups.View;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Messages between nodes, as records. A node is known here by its incarnation. What one sends to
 * another arrives in order for as long as they see each other, and sending never waits.
 */
final class Mesh implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Mesh.class);
  private static final String ANSWER = "";

  private interface Handler {
    void handle(String from, long question, ByteBuffer json);
  }

  private record Question(String to, CompletableFuture<ByteBuffer> answer) {}

  private final String self = UUID.randomUUID().toString();
  private final Map<String, Handler> handlers = new ConcurrentHashMap<>();
  private final Map<Long, Question> questions = new ConcurrentHashMap<>();
  private final AtomicLong asked = new AtomicLong();
  private final List<BiConsumer<Set<String>, Set<String>>> viewListeners =
      new CopyOnWriteArrayList<>();
  private volatile Map<String, Address> others = Map.of();
  private volatile @Nullable JChannel channel;

  Mesh() {
    handlers.put(
        ANSWER,
        (from, question, json) ->
            Optional.ofNullable(questions.get(question))
                .ifPresent(open -> open.answer.complete(json)));
  }

  String self() {
    return self;
  }

  Set<String> others() {
    return others.keySet();
  }

  /** Hears which nodes came into sight, and which left it. */
  void onView(BiConsumer<Set<String>, Set<String>> listener) {
    viewListeners.add(listener);
  }

  /** The handler must not wait. */
  <T extends Record> void on(Class<T> type, BiConsumer<String, T> handler) {
    handlers.put(
        type.getSimpleName(), (from, question, json) -> handler.accept(from, read(json, type)));
  }

  <T extends Record> void answer(
      Class<T> type, BiFunction<String, T, CompletableFuture<? extends Record>> handler) {
    handlers.put(
        type.getSimpleName(),
        (from, question, json) -> {
          var unused =
              handler
                  .apply(from, read(json, type))
                  .thenAccept(answer -> send(from, ANSWER, question, answer));
        });
  }

  void join(JChannel opened) throws Exception {
    UUID id = UUID.fromString(self);
    channel = opened;
    opened.setName(self);
    opened.addAddressGenerator(
        () -> new org.jgroups.util.UUID(id.getMostSignificantBits(), id.getLeastSignificantBits()));
    opened.setReceiver(
        new Receiver() {
          @Override
          public void receive(Message message) {
            onMessage(message);
          }

          @Override
          public void viewAccepted(View view) {
            follow(view);
          }
        });
    opened.connect("muster");
  }

  private static String nameOf(Address address) {
    return ((org.jgroups.util.UUID) address).toStringLong();
  }

  private void follow(View view) {
    Map<String, Address> before = others;
    Map<String, Address> now = new HashMap<>();
    view.forEach(member -> now.put(nameOf(member), member));
    now.remove(self);
    others = Map.copyOf(now);
    questions.values().stream()
        .filter(open -> !now.containsKey(open.to))
        .forEach(open -> open.answer.completeExceptionally(new TimeoutException()));
    viewListeners.forEach(listener -> listener.accept(notIn(now, before), notIn(before, now)));
  }

  private static Set<String> notIn(Map<String, Address> these, Map<String, Address> those) {
    return these.keySet().stream().filter(node -> !those.containsKey(node)).collect(toSet());
  }

  /** It is dropped if that node is out of sight. */
  void send(String to, Record message) {
    send(to, message.getClass().getSimpleName(), 0, message);
  }

  /** A question and its answer overtake other messages. It fails if none comes within the limit. */
  <R> CompletableFuture<R> ask(String to, Record message, Class<R> type, Duration limit) {
    long number = asked.incrementAndGet();
    CompletableFuture<ByteBuffer> answer = new CompletableFuture<>();
    questions.put(number, new Question(to, answer));
    if (!send(to, message.getClass().getSimpleName(), number, message)) {
      answer.completeExceptionally(new TimeoutException());
    }
    return answer
        .orTimeout(limit.toMillis(), TimeUnit.MILLISECONDS)
        .whenComplete((json, failure) -> questions.remove(number))
        .thenApply(json -> read(json, type));
  }

  /** Asks all that are in sight, and returns the answers that came within the limit. */
  <R> List<R> askAll(Record message, Class<R> type, Duration limit) {
    return others().stream()
        .map(
            node ->
                ask(node, message, type, limit)
                    .handle((answer, failure) -> Stream.ofNullable(answer)))
        .toList()
        .stream()
        .flatMap(CompletableFuture::join)
        .toList();
  }

  private boolean send(String to, String type, long question, Record content) {
    Address address = others.get(to);
    JChannel open = channel;
    if (address == null || open == null) {
      return false;
    }
    byte[] json = Json.write(content);
    ByteBuffer bytes = ByteBuffer.allocate(Long.BYTES + 1 + type.length() + json.length);
    bytes.putLong(question).put((byte) type.length()).put(type.getBytes(US_ASCII)).put(json);
    Message message =
        new BytesMessage(address, bytes.array()).setFlag(Message.TransientFlag.DONT_BLOCK);
    try {
      open.send(question == 0 ? message : message.setFlag(Message.Flag.OOB));
      return true;
    } catch (Exception e) {
      LOG.debug("Nothing was sent to {}", to, e);
      return false;
    }
  }

  private void onMessage(Message message) {
    ByteBuffer bytes =
        ByteBuffer.wrap(message.getArray(), message.getOffset(), message.getLength());
    long question = bytes.getLong();
    byte[] type = new byte[bytes.get()];
    bytes.get(type);
    try {
      Optional.ofNullable(handlers.get(new String(type, US_ASCII)))
          .ifPresent(handler -> handler.handle(nameOf(message.getSrc()), question, bytes));
    } catch (RejectedExecutionException stopping) {
      // The sender finds that out.
    } catch (RuntimeException e) {
      LOG.error("A message from another node failed", e);
    }
  }

  private static <T> T read(ByteBuffer json, Class<T> type) {
    byte[] bytes = new byte[json.remaining()];
    json.get(bytes);
    return Json.read(bytes, type);
  }

  @Override
  public void close() {
    Optional.ofNullable(channel).ifPresent(JChannel::close);
  }
}
