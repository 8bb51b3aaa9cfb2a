package dev.muster.protocol.floor;

import dev.muster.core.Words;

/** Why the floor is denied (TS 24.380 8.2.6.2) or revoked (8.2.10.2). */
public record FloorCause(int code, String phrase) {
  public static final FloorCause ANOTHER_TALKER = new FloorCause(1, "another client has the floor");
  public static final FloorCause ONLY_PARTICIPANT = new FloorCause(3, "nobody else is in the call");
  public static final FloorCause RETRY_LATER = new FloorCause(4, "wait after talking too long");
  public static final FloorCause RECEIVE_ONLY = new FloorCause(5, "receive only");
  public static final FloorCause QUEUE_FULL = new FloorCause(7, "the queue is full");
  public static final FloorCause NOT_SELECTED =
      new FloorCause(255, "this is not the selected group");

  public static final FloorCause REVOKED_TOO_LONG = new FloorCause(2, "talked too long");
  public static final FloorCause REVOKED_NO_PERMISSION = new FloorCause(3, "no permission to talk");
  public static final FloorCause REVOKED_PRE_EMPTED = new FloorCause(4, "pre-empted");

  public static final FloorCause REVOKED_BY_ANOTHER = new FloorCause(7, "revoked by another user");
  public static final FloorCause MAY_NOT_REVOKE =
      new FloorCause(
          255, "the user cannot revoke the floor of this talker (allow-revoke-transmit)");

  /** The cause in a Deny or Revoke. */
  public static FloorCause of(FloorMessage message) {
    int code = message.number(FloorField.REJECT_CAUSE).orElse(255);
    return new FloorCause(
        code,
        message
            .text(FloorField.REJECT_CAUSE)
            .filter(text -> !text.isEmpty())
            .map(Words::oneLine)
            .orElse("cause " + code));
  }

  public FloorMessage in(FloorMessage.Type type) {
    return FloorMessage.of(type).withCause(code, phrase);
  }
}
