package dev.muster.protocol.monp;

import dev.muster.core.Condition;

/** TS 24.379 15.2.11, in the order of their numbers from 1. */
public enum CallType {
  BASIC(Condition.NORMAL),
  BROADCAST(Condition.NORMAL),
  EMERGENCY(Condition.EMERGENCY),
  IMMINENT_PERIL(Condition.IMMINENT_PERIL),
  PRIVATE(Condition.NORMAL),
  EMERGENCY_PRIVATE(Condition.EMERGENCY);

  private final Condition condition;

  CallType(Condition condition) {
    this.condition = condition;
  }

  public Condition condition() {
    return condition;
  }

  public static CallType ofGroupCall(Condition condition) {
    return switch (condition) {
      case NORMAL -> BASIC;
      case IMMINENT_PERIL -> IMMINENT_PERIL;
      case EMERGENCY -> EMERGENCY;
    };
  }
}
