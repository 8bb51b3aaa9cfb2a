package dev.muster.bench.fuzz;

import static dev.muster.bench.fuzz.Inputs.ALICE;
import static dev.muster.bench.fuzz.Inputs.BOB;
import static dev.muster.bench.fuzz.Inputs.FIRE;
import static dev.muster.bench.fuzz.Target.comesBack;

import dev.muster.core.AnswerMode;
import dev.muster.core.Condition;
import dev.muster.core.McService;
import dev.muster.core.Protection;
import dev.muster.core.xml.InvalidDocumentException;
import dev.muster.protocol.keys.GroupKeys;
import dev.muster.protocol.keys.KeyException;
import dev.muster.protocol.keys.TrafficKey;
import dev.muster.protocol.mcptt.AffiliationCommand;
import dev.muster.protocol.mcptt.LocationInfo;
import dev.muster.protocol.mcptt.Mcptt;
import dev.muster.protocol.mcptt.McpttInfo;
import dev.muster.protocol.mcptt.PocSettings;
import dev.muster.protocol.mcptt.Presence;
import dev.muster.protocol.mcptt.RegroupInfo;
import dev.muster.protocol.mcptt.ResourceList;
import dev.muster.protocol.mcptt.XcapDiff;
import dev.muster.protocol.media.Codec;
import dev.muster.protocol.media.Sdp;
import dev.muster.protocol.sip.Body;
import dev.muster.protocol.sip.HeaderValue;
import dev.muster.protocol.sip.NameAddress;
import dev.muster.protocol.sip.SipMessage;
import dev.muster.protocol.sip.SipParser;
import dev.muster.protocol.sip.SipRefusal;
import dev.muster.protocol.sip.SipRequest;
import dev.muster.protocol.sip.SipResponse;
import dev.muster.protocol.sip.SipUri;
import dev.muster.server.base.Limits;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** SIP messages and their bodies. */
final class SipTargets {
  private static final int MAX_BYTES = Limits.DEFAULT.sipMessageBytes();
  private static final SipRequest REQUEST =
      SipRequest.initial("MESSAGE", ALICE.toString(), "sip:mcptt@[::1]:5061;transport=tls");

  private static final List<Body> BODIES =
      List.of(
          McpttInfo.EMPTY
              .with(McpttInfo.Field.REQUEST_URI, FIRE)
              .with(McpttInfo.Field.CLIENT_ID, "urn:uuid:1")
              .with(McpttInfo.Field.AMBIENT_LISTENING_TYPE, "remote-init")
              .raising(Condition.EMERGENCY)
              .toBody(),
          new PocSettings(List.of(new PocSettings.Client("urn:uuid:1", AnswerMode.MANUAL, 2)))
              .toBody(),
          new Presence(ALICE, List.of(new Presence.Client("c", List.of(FIRE), true, FIRE)), "p")
              .toBody(true),
          new AffiliationCommand(List.of(FIRE), List.of(BOB)).toBody(),
          new RegroupInfo(true, FIRE, BOB, List.of(FIRE), List.of(ALICE)).toBody(),
          ResourceList.of(List.of(ALICE, BOB)).toBody(),
          LocationInfo.report(Inputs.PLACE, true),
          new XcapDiff(
                  "https://example.org/xcap-root/",
                  List.of(
                      new XcapDiff.Document("a/global/b", "1", "2"),
                      new GroupKeys(
                              FIRE,
                              List.of(
                                  new GroupKeys.Entry(
                                      TrafficKey.Purpose.GMK, "01", true, new byte[4])))
                          .toChange(GroupKeys.selector(FIRE))))
              .toBody());

  private SipTargets() {}

  static List<Target> all() {
    return List.of(
        new Target(
            "sip", MAX_BYTES, Set.of(SipRefusal.class), SipTargets::messages, SipTargets::message),
        new Target(
            "sip-body",
            MAX_BYTES,
            Set.of(SipRefusal.class, InvalidDocumentException.class, KeyException.class),
            () ->
                IntStream.range(0, BODIES.size())
                    .mapToObj(i -> Inputs.prefixed(i, BODIES.get(i).content()))
                    .toList(),
            SipTargets::body),
        new Target(
            "sdp",
            16 << 10,
            Set.of(SipRefusal.class),
            () -> List.of(Inputs.bytes(offer()), Inputs.bytes(offer() + "m=video 9 RTP/AVP 1\r\n")),
            SipTargets::sdp));
  }

  static String offer() {
    InetSocketAddress address = new InetSocketAddress(InetAddress.getLoopbackAddress(), 20_000);
    List<Codec> codecs =
        List.of(Codec.OPUS, Codec.PCMU, new Codec(96, "AMR-WB/16000/1", "octet-align=1"));
    return Inputs.text(
        Sdp.offer(
                new Sdp.Audio(address, codecs, 7, true, true),
                new Sdp.Floor(address, true, 5, true, 9))
            .with(new Protection(true, true), List.of("AQID"))
            .toBody(1)
            .content());
  }

  private static List<byte[]> messages() {
    SipRequest request =
        REQUEST
            .with("Via", "SIP/2.0/TLS 192.0.2.2;branch=z9hG4bK1, SIP/2.0/UDP 192.0.2.3:5060;rport")
            .with("Contact", "\"A \\\"B\\\"\" <sips:a@example.org:1;transport=tcp?x=y>;expires=9")
            .with("Accept-Contact", "*;+g.3gpp.icsi-ref=\"" + Mcptt.ICSI + "\";require")
            .with("Event", "xcap-diff;id=1")
            .with("Expires", SipMessage.FOREVER);
    return Stream.of(
            request,
            request.with(new Body("text/plain", new byte[1]), new Body("a/b", new byte[0])),
            SipResponse.of(403).with(request.headers()).with("Warning", "399 a \"101 b\""))
        .map(SipMessage::toBytes)
        .toList();
  }

  private static void message(byte[] input) {
    SipMessage message = SipParser.parse(input);
    byte[] written = message.toBytes();
    comesBack(Inputs.text(written), () -> Inputs.text(SipParser.parse(written).toBytes()));
    if (message instanceof SipRequest request) {
      request.source();
      SipUri.parse(request.uri())
          .ifPresent(uri -> comesBack(Optional.of(uri), () -> SipUri.parse(uri.toString())));
      Mcptt.serviceOf(request);
    } else if (message instanceof SipResponse response) {
      response.warnings();
    }
    for (String contact : message.headers().list("Contact")) {
      HeaderValue.parse(contact);
      SipUri.parse(NameAddress.parse(contact).uri());
    }
    message.event();
    message.bodies().forEach(body -> body.is(Sdp.MEDIA_TYPE));
    message.expires(0);
    message.cseq();
    message.to().identity();
    SipParser.contentLength(message, 0);
  }

  private static void body(byte[] input) {
    String type = BODIES.get(Inputs.choice(input, BODIES.size())).type();
    SipRequest message = REQUEST.with(new Body(type, Inputs.rest(input)));
    roundTrip(message, one -> Optional.of(McpttInfo.in(one)), McpttInfo::toBody);
    roundTrip(message, one -> Optional.of(PocSettings.in(one)), PocSettings::toBody);
    roundTrip(message, Presence::in, presence -> presence.toBody(true));
    roundTrip(message, AffiliationCommand::in, AffiliationCommand::toBody);
    roundTrip(message, RegroupInfo::in, RegroupInfo::toBody);
    roundTrip(message, ResourceList::in, ResourceList::toBody);
    roundTrip(message, LocationInfo::in, place -> LocationInfo.report(place, false));
    XcapDiff.documentsIn(message);
    GroupKeys.in(message);
    McpttInfo info = McpttInfo.in(message, McService.MCDATA);
    info.raised();
    info.id(McpttInfo.Field.REQUEST_URI);
  }

  private static <T> void roundTrip(
      SipMessage message, Function<SipMessage, Optional<T>> read, Function<T, Body> write) {
    Optional<T> value = read.apply(message);
    value.ifPresent(one -> comesBack(value, () -> read.apply(REQUEST.with(write.apply(one)))));
  }

  /** Writing spells out what was implied, so only the second writing must equal the first. */
  private static void sdp(byte[] input) {
    Sdp sdp = Sdp.parse(Inputs.text(input));
    sdp.audio().find(Codec.OPUS);
    String written = Inputs.text(sdp.toBody(1).content());
    if (written.length() <= 16 << 10) {
      comesBack(written, () -> Inputs.text(Sdp.parse(written).toBody(1).content()));
    }
  }
}
