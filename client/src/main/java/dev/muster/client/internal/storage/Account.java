package dev.muster.client.internal.storage;

import java.util.List;

/**
 * What the device keeps of one user, or of its own enrolment. Times are seconds since 1970.
 *
 * @param names what the user has typed to sign in
 * @param recipe derives the key from the password; empty for an enrolment
 * @param snapshot sealed under that key; empty once it is wiped
 * @param contactAt when the server last vouched for it
 * @param seenAt the latest time that the device's clock is known to have shown
 * @param lock why it cannot be used offline, or empty
 */
public record Account(
    String user,
    List<String> names,
    String recipe,
    byte[] snapshot,
    boolean hasDrafts,
    long contactAt,
    long seenAt,
    int failures,
    long failedAt,
    String lock) {

  public static Account vouchedAt(
      long time,
      String user,
      List<String> names,
      String recipe,
      byte[] snapshot,
      boolean hasDrafts) {
    return new Account(user, names, recipe, snapshot, hasDrafts, time, time, 0, 0, "");
  }

  public Account with(byte[] newSnapshot, boolean withDrafts) {
    return new Account(
        user, names, recipe, newSnapshot, withDrafts, contactAt, seenAt, failures, failedAt, lock);
  }

  public Account failed(int count, long time) {
    return new Account(
        user, names, recipe, snapshot, hasDrafts, contactAt, seenAt, count, time, lock);
  }

  public Account seen(long time) {
    return new Account(
        user, names, recipe, snapshot, hasDrafts, contactAt, Math.max(seenAt, time), 0, 0, lock);
  }

  /** A bundle from before this time does not lift the lock. */
  public Account locked(String why, long time) {
    return new Account(
        user,
        names,
        recipe,
        snapshot,
        hasDrafts,
        Math.max(contactAt, time),
        seenAt,
        failures,
        failedAt,
        why);
  }

  public boolean wiped() {
    return snapshot.length == 0;
  }
}
