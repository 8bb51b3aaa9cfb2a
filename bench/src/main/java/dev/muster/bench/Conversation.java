package dev.muster.bench;

import dev.muster.client.AudioSource;
import dev.muster.client.MusterClient;
import dev.muster.client.MusterException;
import dev.muster.core.McpttId;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;

/**
 * One client of the library talks to another without end, and presses again whenever it is cut off.
 */
final class Conversation implements AutoCloseable {
  private static final int AUDIBLE = 2000;

  /** How soon a person would press again. */
  private static final long PAUSE_NS = 100_000_000;

  final AtomicInteger presses = new AtomicInteger();

  private final MusterClient talker;
  private final MusterClient listener;
  private final McpttId group;
  private final Thread thumb = new Thread(this::talk, "thumb");
  private volatile boolean over;
  private volatile long heardNs;
  private volatile long longestSilenceNs;

  /** The talker is on the first node, and the listener on the second. */
  Conversation(Server first, Server second, List<Fleet.Member> pair, String name) {
    group = Fleet.group(first, name, pair, "");
    talker = Pair.signIn(first, pair.get(0));
    listener = MusterClient.builder(second.http().server()).speaker(this::hear).build();
    listener.signIn(pair.get(1).user().name(), Fleet.PASSWORD);
    listener.affiliate(group);
    talker.select(group);
    thumb.start();
    Failover.until("the listener hears", () -> heardNs != 0);
    longestSilenceNs = 0;
  }

  private void talk() {
    while (!over) {
      try {
        presses.incrementAndGet();
        // The selected group must have come back by itself.
        talker
            .callGroup(talker.selectedGroup().orElse(McpttId.of("sip:none@example.org")))
            .talk(this::speak)
            .join();
      } catch (MusterException | CompletionException | CancellationException cutOff) {
        LockSupport.parkNanos(PAUSE_NS);
      }
    }
  }

  private boolean speak(short[] frame) {
    for (int i = 0; i < frame.length; i++) {
      frame[i] = (short) (8000 * Math.sin(2 * Math.PI * 500 * i / AudioSource.SAMPLE_RATE));
    }
    return !over;
  }

  private void hear(short[] frame) {
    if (IntStream.range(0, frame.length).anyMatch(i -> frame[i] > AUDIBLE)) {
      long now = System.nanoTime();
      longestSilenceNs = Math.max(longestSilenceNs, heardNs == 0 ? 0 : now - heardNs);
      heardNs = now;
    }
  }

  /** Waits until speech is heard that was spoken from now on, and returns the longest silence. */
  double awaitSpeech() {
    long since = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(500);
    Failover.until("the listener hears again", () -> heardNs > since);
    return longestSilenceNs / 1e9;
  }

  @Override
  public void close() {
    over = true;
    talker.close();
    listener.close();
  }
}
