package dev.muster.server.sip;

import dev.muster.core.Condition;
import dev.muster.protocol.mcptt.McpttInfo;
import dev.muster.protocol.net.Scheduler;
import dev.muster.protocol.sip.SipRequest;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * The senders that have just shown an emergency. Their other requests are urgent too, since they
 * may have to authorise and affiliate for it. That buys a place in the queue, and no right.
 */
final class InTrouble {
  private static final Duration HOW_LONG = Duration.ofSeconds(32);
  private static final int MAX_SENDERS = 20_000;

  private final Scheduler scheduler;

  /** Oldest first. */
  private final Map<Origin, Scheduler.Timer> senders = new LinkedHashMap<>();

  InTrouble(Scheduler scheduler) {
    this.scheduler = scheduler;
  }

  /**
   * By RFC 3261 20.26, or by the indicators of a call or an alert. No other body is parsed, so that
   * it costs little to find an emergency in a crowd.
   */
  static boolean isShownBy(SipRequest request) {
    if (request.headers().first("Priority").filter("emergency"::equalsIgnoreCase).isPresent()) {
      return true;
    }
    McpttInfo info = SipDispatcher.isCall(request) ? McpttInfo.in(request) : McpttInfo.EMPTY;
    return info.raised() != Condition.NORMAL || info.is(McpttInfo.Field.ALERT);
  }

  void add(Origin sender) {
    remove(sender);
    if (senders.size() == MAX_SENDERS) {
      remove(senders.keySet().iterator().next());
    }
    senders.put(sender, scheduler.after(HOW_LONG, () -> senders.remove(sender)));
  }

  private void remove(Origin sender) {
    Scheduler.Timer timer = senders.remove(sender);
    if (timer != null) {
      timer.cancel();
    }
  }

  boolean contains(Origin sender) {
    return senders.containsKey(sender);
  }
}
