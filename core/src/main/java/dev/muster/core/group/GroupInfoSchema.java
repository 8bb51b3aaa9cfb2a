package dev.muster.core.group;

import static dev.muster.core.schema.SimpleType.ANY_URI;
import static dev.muster.core.schema.SimpleType.BOOLEAN;
import static dev.muster.core.schema.SimpleType.BYTE;
import static dev.muster.core.schema.SimpleType.DURATION;
import static dev.muster.core.schema.SimpleType.HEX;
import static dev.muster.core.schema.SimpleType.NON_NEGATIVE;
import static dev.muster.core.schema.SimpleType.POSITIVE;
import static dev.muster.core.schema.SimpleType.SHORT;
import static dev.muster.core.schema.SimpleType.STRING;

import dev.muster.core.schema.Shape;
import dev.muster.core.schema.SimpleType;
import dev.muster.core.schema.Slot;
import dev.muster.core.schema.Vocabulary;
import dev.muster.core.xml.Namespace;
import java.util.stream.IntStream;

/** The 3GPP extensions of a group document (TS 24.481 7.2.4), for all three MC services. */
final class GroupInfoSchema {
  private final Vocabulary v = new Vocabulary(Namespace.GROUP_INFO);

  private GroupInfoSchema() {}

  /** The two shapes are those that it borrows from RFC 4826 and from OMA. */
  static Vocabulary vocabulary(Shape entry, Shape extension) {
    GroupInfoSchema schema = new GroupInfoSchema();
    schema.declareValues();
    schema.declareStructures(entry, extension);
    return schema.v;
  }

  private void declareValues() {
    v.global(
        Shape.EMPTY,
"""
on-network-disabled require-multicast-floor-control-signalling on-network-required
on-network-recvonly multi-talker-allowed on-network-affiliation-to-group-required
mcvideo-on-network-required\
""");
    v.global(
        BOOLEAN,
"""
preconfigured-group-use-only on-network-invite-members protect-media
protect-floor-control-signalling off-network-queue-usage mcptt-on-network-audio-cut-in
multi-talker-control mcvideo-on-network-invite-members mcvideo-protect-media
mcvideo-protect-transmission-control mcvideo-urgent-real-time-video-mode
mcvideo-non-urgent-real-time-video-mode mcvideo-non-real-time-video-mode
mcdata-protect-media mcdata-protect-transmission-control mcdata-allow-short-data-service
mcdata-allow-file-distribution mcdata-allow-conversation-management
mcdata-allow-tx-control mcdata-allow-rx-control mcdata-allow-enhanced-status
on-network-allow-getting-member-list allow-MCPTT-emergency-call
allow-imminent-peril-call allow-MCPTT-emergency-alert
on-network-allow-getting-affiliation-list on-network-allow-conference-state
mcvideo-allow-emergency-call mcvideo-allow-emergency-alert
mcvideo-allow-imminent-peril-call mcvideo-on-network-allow-conference-state
mcvideo-on-network-allow-getting-affiliation-list
mcdata-allow-transmit-data-in-this-group
mcdata-on-network-allow-getting-affiliation-list mcdata-allow-emergency-alert
audio-mixing-performed-in-the-network\
""");
    v.global(
        STRING,
"""
off-network-IP-multicast-address off-network-PDN-type owner
on-network-action-upon-expiration-of-timeout-for-acknowledgement-of-required-members
audio-mixing-entity mcvideo-preferred-video-resolutions
mcvideo-preferred-video-frame-rate mcvideo-active-real-time-video-mode
mcvideo-off-network-arbitration-approach participant-type\
""");
    v.global(
        HEX,
"""
off-network-ProSe-layer-2-group-id off-network-ProSe-relay-service-code
off-network-ProSe-signalling-PPPP off-network-ProSe-emergency-call-signalling-PPPP
off-network-ProSe-imminent-peril-call-signalling-PPPP off-network-ProSe-media-PPPP
off-network-ProSe-emergency-call-media-PPPP
off-network-ProSe-imminent-peril-call-media-PPPP off-network-ProSe-signalling-PQI
off-network-ProSe-emergency-call-signalling-PQI
off-network-ProSe-imminent-peril-call-signalling-PQI off-network-ProSe-media-PQI
off-network-ProSe-emergency-call-media-PQI
off-network-ProSe-imminent-peril-call-media-PQI
mcvideo-off-network-ProSe-signalling-PPPP
mcvideo-off-network-ProSe-emergency-call-signalling-PPPP
mcvideo-off-network-ProSe-imminent-peril-call-signalling-PPPP
mcvideo-off-network-ProSe-media-PPPP mcvideo-off-network-ProSe-emergency-call-media-PPPP
mcvideo-off-network-ProSe-imminent-peril-call-media-PPPP
mcvideo-off-network-ProSe-signalling-PQI
mcvideo-off-network-ProSe-emergency-call-signalling-PQI
mcvideo-off-network-ProSe-imminent-peril-call-signalling-PQI
mcvideo-off-network-ProSe-media-PQI mcvideo-off-network-ProSe-emergency-call-media-PQI
mcvideo-off-network-ProSe-imminent-peril-call-media-PQI
mcdata-off-network-ProSe-signalling-PPPP mcdata-off-network-ProSe-media-PPPP
mcdata-off-network-ProSe-signalling-PQI mcdata-off-network-ProSe-media-PQI\
""");
    v.global(
        DURATION,
"""
on-network-in-progress-emergency-state-cancellation-timeout
on-network-in-progress-imminent-peril-state-cancellation-timeout
off-network-in-progress-emergency-state-cancellation-timeout
off-network-in-progress-imminent-peril-state-cancellation-timeout on-network-hang-timer
on-network-maximum-duration off-network-hang-timer off-network-maximum-duration
on-network-timeout-for-acknowledgement-of-required-members
mcvideo-on-network-maximum-duration
mcvideo-off-network-in-progress-emergency-state-cancellation-timeout
mcvideo-off-network-in-progress-imminent-peril-state-cancellation-timeout
mcvideo-off-network-maximum-duration on-network-reception-hang-timer
mcdata-max-time-in-single-request\
""");
    v.global(
        BYTE,
"""
on-network-group-priority mcvideo-on-network-group-priority
mcdata-on-network-group-priority user-priority user-reception-priority\
""");
    v.global(
        SHORT,
"""
level-within-group-hierarchy level-within-user-hierarchy
on-network-minimum-number-to-start mcvideo-on-network-minimum-number-to-start\
""");
    v.global(
        SimpleType.range(0, 4_294_967_295L),
"""
mcdata-on-network-max-data-size-for-SDS mcdata-on-network-max-data-size-for-FD
mcdata-on-network-max-data-size-auto-recv mcdata-max-data-in-single-request\
""");
    v.global(
        NON_NEGATIVE,
"""
on-network-max-participant-count
mcvideo-maximum-simultaneous-mcvideo-transmitting-group-members
mcvideo-off-network-maximum-simultaneous-transmissions\
""");
    v.global(
        POSITIVE,
"""
max-number-simultaneous-talkers on-network-minimum-number-of-affiliated-members
mcdata-default-charset\
""");
  }

  private void declareStructures(Shape entry, Shape extension) {
    Shape encodings =
        v.sequence(v.one("encoding", v.sequence().requires("name", STRING)).oneOrMore());
    Shape alias = v.sequence(v.one("uri-entry", ANY_URI), v.one("display-name", STRING).optional());
    Shape aliases = v.sequence(v.one("entry", alias).oneOrMore());
    v.global(entry, "mcvideo-mcvideo-id mcdata-mcdata-id");
    v.global(extension, "mcptt-speech mcvideo-video-media");
    v.global(
        encodings,
"""
preferred-voice-encodings mcvideo-preferred-audio-encodings
mcvideo-preferred-video-encodings\
""");
    v.global(area(), "permitted-geographic-area mandatory-geographic-area");
    v.global(
        aliases,
"""
forbidden-deaffiliation-FAs forbidden-deaffiliation-if-last-FAs\
""");
    Slot constituents =
        v.one(
            "constituent-MCPTT-group-IDs",
            v.sequence(v.one("constituent-MCPTT-group-ID", ANY_URI).zeroOrMore()));
    v.global(v.sequence(constituents), "on-network-temporary");
    v.global(
        v.sequence(
                constituents,
                v.reference("on-network-group-priority").optional(),
                v.reference("protect-media").optional(),
                v.reference("protect-floor-control-signalling").optional(),
                v.reference("require-multicast-floor-control-signalling").optional())
            .requires("temporary-MCPTT-group-ID", ANY_URI)
            .requires("temporary-MCPTT-group-requestor", ANY_URI),
        "on-network-regrouped");
    Shape text =
        Shape.of(v.one("langType", SimpleType.LANGUAGE_TAG), v.one("langText", STRING)).cycling();
    Shape status =
        Shape.of(v.one("id", NON_NEGATIVE), v.one("shortText", text), v.one("description", text));
    v.global(
        Shape.of(v.one("status", status).or(v.anyExt()).or(v.foreign()).zeroOrMore()),
        "mcdata-enhanced-status-operational-values");
  }

  private Shape area() {
    Shape point = v.sequence(v.each(SimpleType.range(0, 16_777_215), "Longitude Latitude"));
    Slot corner = v.one("Corner", point);
    Slot[] corners =
        IntStream.range(0, 15)
            .mapToObj(n -> n < 3 ? corner : corner.optional())
            .toArray(Slot[]::new);
    Shape arc =
        Shape.of(v.one("Center", point), v.one("Radius", NON_NEGATIVE))
            .then(v.each(BYTE, "OffsetAngle IncludedAngle"))
            .then(v.foreign(), v.anyExt())
            .anyAttribute();
    return v.bag(v.one("PolygonArea", v.sequence(corners)), v.one("EllipsoidArcArea", arc));
  }
}
