package dev.muster.core.configuration;

import static dev.muster.core.schema.SimpleType.ANY_URI;
import static dev.muster.core.schema.SimpleType.BOOLEAN;
import static dev.muster.core.schema.SimpleType.DURATION;
import static dev.muster.core.schema.SimpleType.POSITIVE;
import static dev.muster.core.schema.SimpleType.SHORT;
import static dev.muster.core.schema.SimpleType.STRING;

import dev.muster.core.schema.Shape;
import dev.muster.core.schema.SimpleType;
import dev.muster.core.schema.Slot;
import dev.muster.core.schema.Vocabulary;
import dev.muster.core.xml.Namespace;

/** Structure of the MCPTT service configuration (TS 24.484 8.4). */
public final class ServiceSchema {
  private final Vocabulary v = new Vocabulary(Namespace.SERVICE);

  private ServiceSchema() {}

  public static Vocabulary vocabulary() {
    ServiceSchema schema = new ServiceSchema();
    schema.declareRoot();
    schema.declareExtensions();
    return schema.v;
  }

  private void declareRoot() {
    Shape common =
        v.sequence(
            v.one("min-length-alias", SHORT).optional(),
            settings(
                "broadcast-group", SHORT, "num-levels-group-hierarchy num-levels-user-hierarchy"));
    Shape parameters =
        v.sequence(
                v.one("common", common).zeroOrMore(),
                v.one("on-network", onNetwork()).zeroOrMore(),
                v.one("off-network", offNetwork()).zeroOrMore())
            .requires("domain", ANY_URI);
    v.global(
        v.sequence(v.one("service-configuration-params", parameters).optional()),
        "service-configuration-info");
  }

  private Shape callSettings() {
    return Shape.of(
            settings("emergency-call", DURATION, "private-cancel-timeout group-time-limit"),
            settings(
                "private-call",
                DURATION,
                "hang-time max-duration-with-floor-control max-duration-without-floor-control"),
            v.one("num-levels-priority-hierarchy", SimpleType.range(4, 256)).optional(),
            settings("transmit-time", DURATION, "time-limit time-warning"),
            v.one("hang-time-warning", DURATION).optional())
        .anyAttribute();
  }

  private Shape onNetwork() {
    Shape queue =
        v.sequence(
            v.one("depth", SHORT).optional(), v.one("max-user-request-time", DURATION).optional());
    Shape floor =
        Shape.of(v.each(DURATION, "T1-end-of-rtp-media T3-stop-talking-grace T7-floor-idle"))
            .then(v.each(DURATION, "T8-floor-revoke T11-end-of-RTP-dual T12-stop-talking-dual"))
            .then(v.each(DURATION, "T15-conversation T16-map-group-to-bearer"))
            .then(v.each(DURATION, "T17-unmap-group-to-bearer T20-floor-granted"))
            .then(v.each(DURATION, "T55-connect T56-disconnect"))
            .then(v.each(SHORT, "C7-floor-idle C17-unmap-group-to-bearer C20-floor-granted"))
            .then(v.each(SHORT, "C55-connect C56-disconnect"));
    Shape priority =
        v.sequence(v.each(STRING, "resource-priority-namespace resource-priority-priority"));
    return v.extensible(
        callSettings()
            .then(
                v.one("floor-control-queue", queue).optional(),
                v.one("fc-timers-counters", v.extensible(floor).anyAttribute()),
                settings(
                    "signalling-protection",
                    BOOLEAN.orEmpty(),
                    "confidentiality-protection integrity-protection"),
                settings(
                    "protection-between-mcptt-servers",
                    BOOLEAN.orEmpty(),
                    "allow-signalling-protection allow-floor-control-protection"),
                v.one("emergency-resource-priority", priority),
                v.one("imminent-peril-resource-priority", priority),
                v.one("normal-resource-priority", priority)));
  }

  private Shape offNetwork() {
    String flows =
        "mcptt-private-call-signalling mcptt-private-call-media"
            + " mcptt-emergency-private-call-signalling mcptt-emergency-private-call-media";
    return v.extensible(
        callSettings()
            .then(
                settings("default-prose-per-packet-priority", SHORT, flows),
                v.one("allow-log-metadata", BOOLEAN).optional(),
                settings("default-pqi", SHORT, flows)));
  }

  private void declareExtensions() {
    v.global(
        v.sequence(
            v.one("T25-mbs-conversation", DURATION),
            v.one("T26-map-group-to-session-stream", DURATION),
            v.one("T27-unmap-group-from-session-stream", DURATION),
            v.one("C27-unmap-group-from-session-stream", SHORT)),
        "R18-fc-timers-counters");
    Shape alias =
        v.sequence(
            v.one("functional-alias", ANY_URI),
            v.one("max-simultaneous-activations", POSITIVE),
            v.one("allow-takeover", BOOLEAN),
            v.one("mcptt-user-list", v.bag(v.one("entry", CommonShapes.entry(v)))));
    v.global(
        v.sequence(v.one("functional-alias-entry", alias).zeroOrMore()), "functional-alias-list");
    v.global(
        v.sequence(
            v.one("allow-adhoc-group-call-support", BOOLEAN),
            v.one("max-no-participants", POSITIVE),
            v.one("hang-time", DURATION).optional(),
            v.one("max-duration-of-call", DURATION).optional()),
        "adhoc-group-call");
    v.global(BOOLEAN, "adhoc-multi-talker-control");
    v.global(
        POSITIVE,
        """
        functional-alias-priority max-simultaneous-authorizations max-immediate-forwardings
        adhoc-multi-talker-max-talkers\
        """);
  }

  /** An optional group of optional settings of one type. */
  private Slot settings(String name, SimpleType type, String children) {
    return v.one(name, v.sequence(v.eachOptional(type, children))).optional();
  }
}
