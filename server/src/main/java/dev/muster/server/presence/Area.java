package dev.muster.server.presence;

import dev.muster.core.Coordinate;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.locationtech.jts.algorithm.PointLocation;

/** A polygon on the map. Its edges are straight in degrees, and it may cross the date line. */
public final class Area {
  private final org.locationtech.jts.geom.Coordinate[] ring;
  private final double origin;

  private Area(List<Coordinate> corners) {
    origin = corners.get(0).longitude();
    ring =
        Stream.concat(corners.stream(), Stream.of(corners.get(0)))
            .map(this::plane)
            .toArray(org.locationtech.jts.geom.Coordinate[]::new);
  }

  /** From text that {@link Scalar#POLYGON} accepts; empty for no text. */
  public static Optional<Area> of(String polygon) {
    return polygon.isEmpty()
        ? Optional.empty()
        : Optional.of(new Area(Stream.of(polygon.split(" ", -1)).map(Coordinate::of).toList()));
  }

  /** A client that has reported no location is in no area. */
  public boolean holds(Binding client) {
    return client
        .location()
        .filter(place -> PointLocation.isInRing(plane(place), ring))
        .isPresent();
  }

  private org.locationtech.jts.geom.Coordinate plane(Coordinate place) {
    return new org.locationtech.jts.geom.Coordinate(
        Math.IEEEremainder(place.longitude() - origin, 360), place.latitude());
  }
}
