package dev.muster.server.trace;

import dev.muster.protocol.net.Flow;
import dev.muster.protocol.net.Scheduler;
import dev.muster.protocol.sip.SipMessage;
import dev.muster.server.store.User;
import io.netty.util.NetUtil;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** The latest messages of one user. */
final class Trace {
  private static final int MAX_CHARACTERS = 2 << 20;
  private static final int MAX_CALL_IDS = 4096;

  /** {@code peer} is the other end of the flow. */
  record Entry(long number, String time, boolean received, String peer, String text) {}

  final User user;
  Instant until = Instant.MIN;
  Scheduler.Timer end = Scheduler.Timer.NONE;
  boolean running;

  private final Deque<Entry> entries = new ArrayDeque<>();
  private final Set<String> callIds = new LinkedHashSet<>();
  private long count;
  private int characters;

  Trace(User user) {
    this.user = user;
  }

  boolean follows(String callId) {
    return callIds.contains(callId);
  }

  void add(String callId, Instant time, Flow flow, SipMessage message, boolean received) {
    callIds.remove(callId);
    if (!callId.isEmpty()
        && callId.length() <= 256
        && callIds.add(callId)
        && callIds.size() > MAX_CALL_IDS) {
      callIds.remove(callIds.iterator().next());
    }
    String peer = flow.transport() + " " + NetUtil.toSocketAddressString(flow.remote());
    entries.add(new Entry(++count, time.toString(), received, peer, Redaction.of(message)));
    characters += entries.getLast().text().length();
    while (characters > MAX_CHARACTERS) {
      characters -= entries.remove().text().length();
    }
  }

  List<Entry> after(long number) {
    return entries.stream().filter(entry -> entry.number() > number).toList();
  }
}
