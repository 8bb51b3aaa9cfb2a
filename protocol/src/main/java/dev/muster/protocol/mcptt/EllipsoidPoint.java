package dev.muster.protocol.mcptt;

import dev.muster.core.Coordinate;

/**
 * A coordinate as two numbers of 24 bits (TS 23.032 6.1): sign and magnitude for the latitude, and
 * two's complement for the longitude.
 */
public record EllipsoidPoint(int latitude, int longitude) {
  private static final int HALF = 1 << 23;
  private static final int MASK = (1 << 24) - 1;

  public EllipsoidPoint {
    if ((latitude & ~MASK) != 0 || (longitude & ~MASK) != 0) {
      throw new IllegalArgumentException("a coordinate is two numbers of three bytes");
    }
  }

  public static EllipsoidPoint of(Coordinate place) {
    int north = (int) Math.min(HALF - 1, Math.abs(place.latitude()) / 90 * HALF);
    int east = (int) Math.floor(place.longitude() / 180 * HALF);
    return new EllipsoidPoint(north | (place.latitude() < 0 ? HALF : 0), east & MASK);
  }

  /** The middle of the cell, so that it encodes to the same numbers again. */
  public Coordinate toCoordinate() {
    double north = ((latitude & (HALF - 1)) + 0.5) * 90 / HALF;
    double east = (((longitude << 8) >> 8) + 0.5) * 180 / HALF;
    return new Coordinate(rounded(latitude >= HALF ? -north : north), rounded(east));
  }

  private static double rounded(double degrees) {
    return Math.rint(degrees * 1e6) / 1e6;
  }
}
