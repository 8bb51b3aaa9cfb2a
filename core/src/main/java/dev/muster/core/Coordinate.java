package dev.muster.core;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A place on WGS 84, in degrees north and east. On the wire it is exact to about two metres. */
public record Coordinate(double latitude, double longitude) {
  private static final Pattern TEXT =
      Pattern.compile("([+-]?\\d{1,3}(?:\\.\\d{1,20})?),([+-]?\\d{1,3}(?:\\.\\d{1,20})?)");

  public Coordinate {
    if (!(Math.abs(latitude) <= 90 && Math.abs(longitude) <= 180)) {
      throw new IllegalArgumentException(
          "latitude is from -90 to 90 and longitude from -180 to 180, unlike "
              + latitude
              + ","
              + longitude);
    }
  }

  /**
   * Reads what {@link #toString} writes.
   *
   * @throws IllegalArgumentException if the text is no coordinate
   */
  public static Coordinate of(String text) {
    Matcher parts = TEXT.matcher(text);
    if (!parts.matches()) {
      throw new IllegalArgumentException(
          Words.quote(text) + " is not a coordinate like 51.5,-0.12");
    }
    return new Coordinate(Double.parseDouble(parts.group(1)), Double.parseDouble(parts.group(2)));
  }

  @Override
  public String toString() {
    return plain(latitude) + "," + plain(longitude);
  }

  private static String plain(double degrees) {
    return BigDecimal.valueOf(degrees)
        .setScale(6, RoundingMode.HALF_UP)
        .stripTrailingZeros()
        .toPlainString();
  }
}
