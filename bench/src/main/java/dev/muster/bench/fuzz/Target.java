package dev.muster.bench.fuzz;

import dev.muster.protocol.sip.SipRefusal;
import dev.muster.server.base.Refusal;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A parser, and what must hold whatever it is given.
 *
 * @param maxBytes the most that the product gives it, or a part of that where it is megabytes
 * @param refusals what it may throw; not their subclasses, which are mostly accidents
 * @param seeds inputs that it takes
 */
record Target(
    String name,
    int maxBytes,
    Set<Class<? extends Exception>> refusals,
    Supplier<List<byte[]>> seeds,
    Reader reader) {

  /** Reads the input as the product would, and checks what comes of it. */
  interface Reader {
    void read(byte[] input) throws Exception;
  }

  static List<Target> all() {
    return Stream.of(
            SipTargets.all(),
            PacketTargets.all(),
            KeyTargets.all(),
            DocumentTargets.all(),
            ImportTargets.all())
        .flatMap(List::stream)
        .toList();
  }

  static Target named(String name) {
    return all().stream()
        .filter(target -> target.name.equals(name))
        .findFirst()
        .orElseThrow(() -> new IllegalArgumentException("there is no target " + name));
  }

  /** False if it is refused as it should be. Whatever is thrown is a finding. */
  boolean takes(byte[] input) throws Exception {
    try {
      reader.read(input);
      return true;
    } catch (Exception e) {
      if (!refusals.contains(e.getClass())
          || e.getMessage() == null
          || (e instanceof Refusal http && http.status() >= 500)
          || (e instanceof SipRefusal sip && sip.status() >= 500)) {
        throw e;
      }
      return false;
    }
  }

  /** What was read must come back the same once it is written, and may not be refused then. */
  static void comesBack(@Nullable Object expected, Callable<?> writeAndRead) {
    Object actual;
    try {
      actual = writeAndRead.call();
    } catch (Exception e) {
      throw new AssertionError("what was written cannot be read: " + expected, e);
    }
    if (!Objects.equals(expected, actual)) {
      throw new AssertionError(expected + "\ncomes back as\n" + actual);
    }
  }

  static void require(boolean holds, String rule) {
    if (!holds) {
      throw new AssertionError(rule);
    }
  }
}
