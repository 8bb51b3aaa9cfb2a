package dev.muster.core;

/**
 * What of a call is encrypted and checked (TS 33.180).
 *
 * @param media its speech, from end to end
 * @param floor its floor control, as far as the server
 */
public record Protection(boolean media, boolean floor) {
  public static final Protection NONE = new Protection(false, false);

  /** Whether either is protected. */
  public boolean any() {
    return media || floor;
  }

  /** The same for a call that may have no floor control. */
  @Internal
  public Protection withFloor(boolean hasFloor) {
    return new Protection(media, floor && hasFloor);
  }

  @Override
  public String toString() {
    return media
        ? (floor ? "speech and floor control protected" : "speech protected")
        : (floor ? "floor control protected" : "in clear");
  }
}
