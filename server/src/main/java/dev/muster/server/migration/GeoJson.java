package dev.muster.server.migration;

import static java.util.stream.Collectors.joining;

import dev.muster.core.Coordinate;
import dev.muster.core.Words;
import dev.muster.core.catalogue.Scalar;
import dev.muster.server.base.Refusal;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.locationtech.jts.geom.CoordinateXY;
import org.locationtech.jts.geom.Geometry;
import org.locationtech.jts.geom.GeometryFactory;
import org.locationtech.jts.geom.LinearRing;
import org.locationtech.jts.geom.Polygon;
import org.locationtech.jts.operation.overlayng.OverlayNGRobust;
import org.locationtech.jts.operation.valid.IsValidOp;

/** Reads an area in GeoJSON (RFC 7946) as the borders of a service area. */
final class GeoJson {
  private static final GeometryFactory PLANE = new GeometryFactory();

  private GeoJson() {}

  /** The outlines and holes of all of its polygons together. Anything else is refused with 400. */
  static List<String> borders(Object json) {
    List<Polygon> polygons = polygons(json).toList();
    if (polygons.isEmpty()) {
      throw bad("has no polygon");
    }
    Geometry union = OverlayNGRobust.union(List.<Geometry>copyOf(polygons));
    if (union.getNumPoints() > Scalar.MAX_BORDER_CORNERS) {
      throw bad("has more than " + Scalar.MAX_BORDER_CORNERS + " corners; simplify it");
    }
    List<String> borders = new ArrayList<>();
    for (int i = 0; i < union.getNumGeometries(); i++) {
      Polygon polygon = (Polygon) union.getGeometryN(i);
      borders.add(text(polygon.getExteriorRing()));
      IntStream.range(0, polygon.getNumInteriorRing())
          .forEach(hole -> borders.add(text(polygon.getInteriorRingN(hole))));
    }
    return borders;
  }

  private static Stream<Polygon> polygons(@Nullable Object json) {
    Map<?, ?> object = json instanceof Map<?, ?> map ? map : Map.of();
    return switch (String.valueOf(object.get("type"))) {
      case "FeatureCollection" -> items(object.get("features")).flatMap(GeoJson::polygons);
      case "GeometryCollection" -> items(object.get("geometries")).flatMap(GeoJson::polygons);
      case "Feature" -> polygons(object.get("geometry"));
      case "MultiPolygon" -> items(object.get("coordinates")).map(GeoJson::polygon);
      case "Polygon" -> Stream.of(polygon(object.get("coordinates")));
      default -> throw bad("must be a GeoJSON Polygon or MultiPolygon, or features of those");
    };
  }

  private static Polygon polygon(@Nullable Object json) {
    List<LinearRing> rings = items(json).map(GeoJson::ring).toList();
    if (rings.isEmpty()) {
      throw bad("has a polygon without a ring");
    }
    Polygon polygon =
        PLANE.createPolygon(rings.get(0), rings.stream().skip(1).toArray(LinearRing[]::new));
    if (polygon.getEnvelopeInternal().getWidth() >= 180) {
      throw bad("has a polygon that spans 180 degrees or more; split it, also at the date line");
    }
    Optional.ofNullable(new IsValidOp(polygon).getValidationError())
        .ifPresent(
            error -> {
              throw bad("has a broken polygon: " + error);
            });
    return polygon;
  }

  private static LinearRing ring(@Nullable Object json) {
    CoordinateXY[] corners = items(json).map(GeoJson::position).toArray(CoordinateXY[]::new);
    if (corners.length < 4 || !corners[0].equals2D(corners[corners.length - 1])) {
      throw bad(
          "has a ring of fewer than four positions, or one that does not end where it begins");
    }
    return PLANE.createLinearRing(corners);
  }

  private static CoordinateXY position(@Nullable Object json) {
    if (json instanceof List<?> numbers
        && numbers.size() >= 2
        && numbers.get(0) instanceof Number x
        && numbers.get(1) instanceof Number y
        && Math.abs(x.doubleValue()) <= 180
        && Math.abs(y.doubleValue()) <= 90) {
      return new CoordinateXY(x.doubleValue(), y.doubleValue());
    }
    throw bad(
        "has " + Words.quote(json) + " for a position, which is [longitude, latitude] in degrees");
  }

  private static String text(LinearRing ring) {
    return Stream.of(ring.getCoordinates())
        .limit(ring.getNumPoints() - 1L)
        .map(corner -> new Coordinate(corner.y, corner.x).toString())
        .collect(joining(" "));
  }

  private static Stream<?> items(@Nullable Object json) {
    if (json instanceof List<?> list) {
      return list.stream();
    }
    throw bad("has " + Words.quote(json) + " where an array belongs");
  }

  private static Refusal bad(String why) {
    return Refusal.badRequest("area " + why);
  }
}
