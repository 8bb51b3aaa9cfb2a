package dev.muster.server;

import static dev.muster.testkit.SipBodies.INFO;
import static dev.muster.testkit.SipBodies.info;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.muster.protocol.floor.FloorCodec;
import dev.muster.protocol.floor.FloorMessage;
import dev.muster.protocol.media.Rtp;
import dev.muster.testkit.OfficialSchemas;
import dev.muster.testkit.SipBodies;
import dev.muster.testkit.SipPeer;
import dev.muster.testkit.SipText;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Another vendor's client, as a script: text for SIP, and two sockets for media. */
public final class Handset implements AutoCloseable {
  public static final String TAGS =
      "Accept-Contact: *;+g.3gpp.mcptt;+g.3gpp.icsi-ref=\"urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt\";require;explicit\n";

  public final SystemTest.Person person;
  public final SipPeer sip;
  public final DatagramSocket audio = socket();
  public final DatagramSocket floor = socket();
  public final int client;
  public String host = "127.0.0.1";
  public int payloadType = 96;
  public InetSocketAddress serverAudio;
  public InetSocketAddress serverFloor;
  public String dialog;

  public Handset(SystemTest.Person person, SipPeer sip, int client) {
    this.person = person;
    this.sip = sip;
    this.client = client;
    SipBodies.authorise(sip, person.token(), client, null).is(200);
  }

  public static DatagramSocket socket() {
    try {
      DatagramSocket socket = new DatagramSocket(0, InetAddress.getLoopbackAddress());
      socket.setSoTimeout(10_000);
      return socket;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static String id(String group) {
    return "sip:" + group + "@example.org";
  }

  public SipText affiliate(String... groups) {
    return sip.exchange(affiliation("", "", groups));
  }

  /** Reports a selection, as Muster's own clients do. An empty one is none. */
  public SipText select(String selected, String... groups) {
    return sip.exchange(
        affiliation(
            "",
            "<selection xmlns='urn:muster:ext:1'"
                + (selected.isEmpty() ? "" : " group='" + id(selected) + "'")
                + "/>",
            groups));
  }

  public String affiliation(String headers, String extension, String... groups) {
    String pidf =
        "<presence xmlns='urn:ietf:params:xml:ns:pidf' xmlns:m='urn:3gpp:ns:mcpttPresInfo:1.0' entity='%s'><tuple id='%s'><status>%s</status></tuple><m:p-id>p1</m:p-id></presence>"
            .formatted(
                person.id(),
                SipBodies.client(client),
                Stream.of(groups)
                        .map(group -> "<m:affiliation group='" + id(group) + "'/>")
                        .collect(joining())
                    + extension);
    return sip.compose(
        "PUBLISH",
        headers + "Event: presence\n" + SipBodies.FOREVER,
        INFO,
        info(SipBodies.requestUri(person.id())),
        "application/pidf+xml",
        pidf);
  }

  /** Null leaves out floor control. */
  public String sdp(String floorParameters) {
    String speech =
        "v=0\r\no=- 1 1 IN IP4 %1$s\r\ns=-\r\nc=IN IP4 %1$s\r\nt=0 0\r\nm=audio %2$d RTP/AVP %3$d\r\na=rtpmap:%3$d AMR-WB/16000/1\r\n";
    return speech.formatted(host, audio.getLocalPort(), payloadType)
        + (floorParameters == null
            ? ""
            : "m=application "
                + floor.getLocalPort()
                + " udp MCPTT\r\na=fmtp:MCPTT "
                + floorParameters
                + "\r\n");
  }

  public String groupInvite(String type, String group, String sdp, String... more) {
    return sip.compose(
        "INVITE",
        TAGS,
        "application/sdp",
        sdp,
        INFO,
        info(
            "<session-type>" + type + "</session-type>",
            SipBodies.requestUri(id(group)),
            String.join("", more)));
  }

  public String privateInvite(String callee, String headers, String sdp) {
    return sip.compose(
        "INVITE",
        TAGS + headers,
        "application/sdp",
        sdp,
        INFO,
        info("<session-type>private</session-type>"),
        SipBodies.LIST,
        SipBodies.list(callee));
  }

  public static String flag(String name, boolean value) {
    return SipBodies.wrapped(name, "mcpttBoolean", value);
  }

  public static String extension(String name, Object value) {
    return "<anyExt><%s>%s</%1$s></anyExt>".formatted(name, value);
  }

  /** A pre-arranged call that asks for the floor, with more in its mcptt-info. */
  public SipText call(String group, String more) {
    return invite(groupInvite("prearranged", group, sdp("mc_queueing;mc_implicit_request"), more));
  }

  /** Sends an INVITE to users; {@link #outcome} has its answer. */
  public void dial(String parameters, Handset... callees) {
    String[] ids = Stream.of(callees).map(callee -> callee.person.id()).toArray(String[]::new);
    sip.send(
        sip.compose(
            "INVITE",
            TAGS,
            "application/sdp",
            sdp("mc_queueing"),
            INFO,
            info(parameters),
            SipBodies.LIST,
            SipBodies.list(ids)));
  }

  public SipText reinvite(String parameters) {
    String call = dialog;
    SipText response =
        invite(
            sip.compose(
                "INVITE", dialog, "application/sdp", sdp("mc_queueing"), INFO, info(parameters)));
    dialog = call;
    return response;
  }

  /** Accepts the server's re-INVITE, and returns it. */
  public SipText reinvited() {
    String call = dialog;
    SipText invite = answer();
    dialog = call;
    return invite;
  }

  public SipText message(String parameters, String... parts) {
    return sip.request(
        "MESSAGE",
        "",
        Stream.concat(Stream.of(INFO, info(parameters)), Stream.of(parts)).toArray(String[]::new));
  }

  /** Accepts the next MESSAGE, and returns it. */
  public SipText told() {
    return checked(sip.accept("MESSAGE"));
  }

  /** Whatever mcptt-info the server writes must fit the schema. */
  public static SipText checked(SipText message) {
    Pattern.compile("(?s)<mcpttinfo.*?</mcpttinfo>")
        .matcher(message.body())
        .results()
        .forEach(found -> OfficialSchemas.assertValid("mcptt-info", found.group().getBytes(UTF_8)));
    return message;
  }

  public SipText call(String group) {
    return invite(groupInvite("prearranged", group, sdp("mc_queueing")));
  }

  public SipText chat(String group) {
    return invite(groupInvite("chat", group, sdp("mc_queueing")));
  }

  public SipText invite(String request) {
    sip.send(request);
    return outcome();
  }

  /** The final response to an INVITE, acknowledged. */
  public SipText outcome() {
    SipText response =
        sip.next(
            one ->
                one.isResponse() && one.status() >= 200 && one.header("CSeq").endsWith("INVITE"));
    sip.send(
        sip.compose(
            "ACK",
            SipPeer.within(response)
                + "CSeq: "
                + response.header("CSeq").replace("INVITE", "ACK")));
    // A test that moves the clock next must not make this ACK late.
    sip.request("OPTIONS", "");
    if (response.status() == 200) {
      dialog = SipPeer.within(response);
      learn(response);
    }
    return checked(response);
  }

  /** Accepts the next INVITE, and returns it. */
  public SipText answer() {
    return answer(sip.receive("INVITE"));
  }

  public SipText answer(SipText invite) {
    sip.answer(
        invite,
        200,
        "Contact: <sip:ue@127.0.0.1:9>\nContent-Type: application/sdp",
        sdp(invite.body().contains("udp MCPTT") ? "mc_queueing" : null));
    sip.receive("ACK");
    // The ACK comes first; this waits until the answer has had its effect.
    sip.request("OPTIONS", "");
    dialog =
        "Call-ID: %s\nTo: %s\nFrom: %s;tag=peer\n"
            .formatted(invite.header("Call-ID"), invite.header("From"), invite.header("To"));
    learn(invite);
    return checked(invite);
  }

  public void hangUp() {
    sip.request("BYE", dialog).is(200);
  }

  private void learn(SipText message) {
    serverAudio =
        new InetSocketAddress(
            InetAddress.getLoopbackAddress(), Integer.parseInt(message.find("m=audio (\\d+)")));
    if (message.body().contains("udp MCPTT")) {
      serverFloor =
          new InetSocketAddress(
              InetAddress.getLoopbackAddress(),
              Integer.parseInt(message.find("m=application (\\d+)")));
    }
  }

  public Handset send(FloorMessage.Type type) {
    send(floor, FloorCodec.encode(FloorMessage.of(type)).array(), serverFloor);
    return this;
  }

  /** Asks for the floor and gets it. */
  public Handset takeFloor() {
    send(FloorMessage.Type.REQUEST).floor(FloorMessage.Type.GRANTED);
    return this;
  }

  /** The next floor message of that type. */
  public FloorMessage floor(FloorMessage.Type type) {
    try {
      while (true) {
        FloorMessage message = FloorCodec.decode(ByteBuffer.wrap(receive(floor))).get(0);
        if (message.type() == type) {
          return message;
        }
      }
    } catch (FloorCodec.MalformedException e) {
      throw new AssertionError(e);
    }
  }

  public byte[] packet(String words) {
    return Rtp.packet(payloadType, false, 1, 1, 0x5EED, words.getBytes(UTF_8)).array();
  }

  public void say(String words) {
    send(audio, packet(words), serverAudio);
  }

  /** The payload of the next RTP packet. */
  public String hear() {
    ByteBuffer packet = ByteBuffer.wrap(receive(audio));
    assertThat(Rtp.payloadType(packet)).isEqualTo(payloadType);
    return new String(Rtp.payload(packet), UTF_8);
  }

  public static void send(DatagramSocket from, byte[] bytes, InetSocketAddress to) {
    try {
      from.send(new DatagramPacket(bytes, bytes.length, to));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static byte[] receive(DatagramSocket socket) {
    try {
      DatagramPacket packet = new DatagramPacket(new byte[2048], 2048);
      socket.receive(packet);
      return Arrays.copyOf(packet.getData(), packet.getLength());
    } catch (IOException e) {
      throw new AssertionError("no datagram came", e);
    }
  }

  @Override
  public void close() {
    audio.close();
    floor.close();
  }
}
