package dev.muster.core.configuration;

import dev.muster.core.catalogue.Location;
import dev.muster.core.catalogue.Parameter;
import dev.muster.core.catalogue.Reading;
import dev.muster.core.catalogue.Scalar;
import dev.muster.core.catalogue.Values;
import dev.muster.core.catalogue.ValuesXml;
import dev.muster.core.schema.Schema;
import dev.muster.core.schema.SchemaEditor;
import dev.muster.core.xml.Namespace;
import dev.muster.core.xml.XmlDocument;
import dev.muster.core.xml.XmlParser;
import java.time.Duration;
import java.util.List;

/** The settings of a service configuration that {@link ServiceConfiguration} gives an effect. */
public final class ServiceCatalogue {
  private static final String TIMERS = "fc-timers-counters/";
  private static final List<Parameter<?>> ALL =
      List.of(
          duration(
              "talk-time-limit", "A talker is stopped after this", 30, "transmit-time/time-limit"),
          number(
              "floor-queue-depth",
              "Floor requests that can wait",
              0,
              65_535,
              16,
              "floor-control-queue/depth"),
          number(
              "priority-levels",
              "Levels of floor priority",
              4,
              256,
              256,
              "num-levels-priority-hierarchy"),
          duration(
              "private-call-hang-time",
              "A private call ends after this much silence",
              30,
              "private-call/hang-time"),
          duration(
              "private-call-maximum-duration",
              "A private call with floor control ends after this",
              0,
              "private-call/max-duration-with-floor-control"),
          duration(
              "duplex-call-maximum-duration",
              "A private call without floor control ends after this",
              0,
              "private-call/max-duration-without-floor-control"),
          duration(
              "group-emergency-timeout",
              "A group's emergency ends after this",
              0,
              "emergency-call/group-time-limit"),
          duration(
              "private-emergency-timeout",
              "A private call's emergency ends after this",
              0,
              "emergency-call/private-cancel-timeout"),
          duration(
              "end-of-media",
              "A talker who sends nothing loses the floor after this (T1)",
              4,
              TIMERS + "T1-end-of-rtp-media"),
          duration(
              "stop-talking-grace",
              "A talker who is stopped may go on for this long (T3)",
              3,
              TIMERS + "T3-stop-talking-grace"),
          duration(
              "floor-idle-repeat",
              "Floor Idle is repeated after this (T7)",
              1,
              TIMERS + "T7-floor-idle"),
          number(
              "floor-idle-repeats",
              "Times that Floor Idle is sent (C7)",
              0,
              65_535,
              10,
              TIMERS + "C7-floor-idle"),
          duration(
              "floor-revoke-repeat",
              "Floor Revoke is repeated after this (T8)",
              1,
              TIMERS + "T8-floor-revoke"),
          duration(
              "floor-granted-repeat",
              "Floor Granted is repeated after this (T20)",
              1,
              TIMERS + "T20-floor-granted"),
          number(
              "floor-granted-repeats",
              "Times that Floor Granted is sent (C20)",
              0,
              65_535,
              3,
              TIMERS + "C20-floor-granted"));

  private ServiceCatalogue() {}

  public static List<Parameter<?>> all() {
    return ALL;
  }

  public static Values read(byte[] document) {
    return ValuesXml.read(ALL, XmlParser.parse(document).root(), new Reading());
  }

  /** The document with those values; all else in it stays. */
  public static byte[] update(byte[] content, Values wanted) {
    XmlDocument document = XmlParser.parse(content);
    ValuesXml.update(
        wanted,
        document.root(),
        new SchemaEditor(new Schema(ServiceSchema.vocabulary()), document.root()));
    return document.toBytes();
  }

  private static Parameter<Duration> duration(String key, String label, int seconds, String path) {
    return setting(key, label, Scalar.duration(Duration.ofSeconds(seconds)), path);
  }

  private static Parameter<Integer> number(
      String key, String label, int min, int max, int absent, String path) {
    return setting(key, label, Scalar.number(min, max, absent), path);
  }

  private static <T> Parameter<T> setting(String key, String label, Scalar<T> type, String path) {
    return Parameter.of(
            key,
            label,
            type,
            Location.of(Namespace.SERVICE, "service-configuration-params/on-network/" + path))
        .build("");
  }
}
