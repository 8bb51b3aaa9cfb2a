package dev.muster.core;

/** How urgent a call is, from the least. A group keeps it after the call (TS 22.179 5.7.2). */
public enum Condition {
  NORMAL,
  IMMINENT_PERIL,
  EMERGENCY;

  public boolean outranks(Condition other) {
    return compareTo(other) > 0;
  }
}
