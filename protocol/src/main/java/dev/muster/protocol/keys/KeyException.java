package dev.muster.protocol.keys;

/** A key or a protected packet is refused. The message names the cause and holds no secret. */
public final class KeyException extends RuntimeException {
  /** What drops are counted by. */
  public enum Fault {
    MALFORMED,
    FORGED,
    REPLAYED,
    WRONG_KEY,
    EXPIRED
  }

  private final Fault fault;

  public KeyException(Fault fault, String cause) {
    super(cause, null, false, false);
    this.fault = fault;
  }

  public Fault fault() {
    return fault;
  }

  public String reason() {
    return String.valueOf(getMessage());
  }
}
