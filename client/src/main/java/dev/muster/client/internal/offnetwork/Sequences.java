package dev.muster.client.internal.offnetwork;

import dev.muster.protocol.floor.FloorField;
import dev.muster.protocol.floor.FloorMessage;

/**
 * Ours: every floor message is numbered, so that a late or replayed one undoes nothing, even in a
 * later call.
 */
final class Sequences {
  private final Recent<Integer, Integer> lastBySsrc = new Recent<>();

  /** Notes the message. One without a number is always news. */
  boolean isNews(FloorMessage message) {
    Integer number = message.number(FloorField.SEQUENCE_NUMBER).orElse(null);
    if (number == null) {
      return true;
    }
    if (lastBySsrc.get(message.ssrc()).filter(last -> (short) (number - last) <= 0).isPresent()) {
      return false;
    }
    lastBySsrc.put(message.ssrc(), number);
    return true;
  }
}
