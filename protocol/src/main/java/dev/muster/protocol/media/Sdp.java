package dev.muster.protocol.media;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import dev.muster.core.Protection;
import dev.muster.protocol.sip.Body;
import dev.muster.protocol.sip.SipMessage;
import dev.muster.protocol.sip.SipRefusal;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An offer or answer for speech and its floor control (TS 24.379 6.2.1, TS 24.380 14).
 *
 * @param floor null without floor control
 * @param lines the media lines in order, which an answer must mirror (RFC 3264 6)
 * @param keyMessages MIKEY messages in base64 (RFC 4567), one for each callee
 */
public record Sdp(
    Audio audio,
    @Nullable Floor floor,
    List<String> lines,
    Protection protection,
    List<String> keyMessages) {
  public static final String MEDIA_TYPE = "application/sdp";

  static final String AUDIO = "audio";
  static final String FLOOR = "floor";
  static final String KEY_MESSAGE = "a=key-mgmt:mikey ";

  /** Ours: floor control is SRTCP. The standard leaves that to each side's configuration. */
  static final String SRTCP = "muster_srtcp";

  /**
   * The speech stream. Its directions are those of the party that wrote it.
   *
   * @param ssrc what that party's RTP will carry, if it says
   */
  public record Audio(
      InetSocketAddress address,
      List<Codec> codecs,
      @Nullable Integer ssrc,
      boolean sends,
      boolean receives) {
    public Optional<Codec> find(Codec wanted) {
      return codecs.stream().filter(wanted::matches).findFirst();
    }
  }

  /**
   * The floor control stream.
   *
   * @param ssrc what floor messages to this address must carry, if it says
   */
  public record Floor(
      InetSocketAddress address,
      boolean queueing,
      @Nullable Integer priority,
      boolean implicitRequest,
      @Nullable Integer ssrc) {}

  public static Sdp offer(Audio audio, @Nullable Floor floor) {
    return new Sdp(
        audio,
        floor,
        floor == null ? List.of(AUDIO) : List.of(AUDIO, FLOOR),
        Protection.NONE,
        List.of());
  }

  /** An answer to this offer, which rejects any other line. */
  public Sdp answer(Audio ownAudio, @Nullable Floor ownFloor) {
    return new Sdp(ownAudio, ownFloor, lines, protection.withFloor(ownFloor != null), List.of());
  }

  public Sdp with(Protection wanted, List<String> messages) {
    return new Sdp(audio, floor, lines, wanted.withFloor(floor != null), messages);
  }

  /** Refuses with 400 or 488 unless the message describes speech that can be used. */
  public static Sdp in(SipMessage message) {
    return SdpParser.parse(
        new String(
            message.body(MEDIA_TYPE).orElseThrow(() -> new SipRefusal(488, "there is no SDP")),
            UTF_8));
  }

  /** Refuses as {@link #in} does. */
  public static Sdp parse(String text) {
    return SdpParser.parse(text);
  }

  /** The version must rise whenever the description changes (RFC 3264 8). */
  public Body toBody(long version) {
    InetAddress host = audio.address().getAddress();
    String address =
        (host instanceof Inet6Address ? "IN IP6 " : "IN IP4 ")
            + host.getHostAddress().replaceFirst("%.*", "");
    List<String> out =
        new ArrayList<>(
            List.of(
                "v=0",
                "o=- " + audio.address().getPort() + " " + version + " " + address,
                "s=-",
                "c=" + address,
                "t=0 0"));
    for (String line : lines) {
      switch (line) {
        case AUDIO -> writeAudio(out);
        case FLOOR -> writeFloor(out);
        default -> out.add(line);
      }
    }
    return new Body(MEDIA_TYPE, (String.join("\r\n", out) + "\r\n").getBytes(UTF_8));
  }

  private void writeAudio(List<String> out) {
    String types =
        audio.codecs().stream().map(codec -> " " + codec.payloadType()).collect(joining());
    out.add(
        "m=audio "
            + audio.address().getPort()
            + (protection.media() ? " RTP/SAVP" : " RTP/AVP")
            + types);
    out.add("i=speech");
    for (Codec codec : audio.codecs()) {
      out.add("a=rtpmap:" + codec.payloadType() + " " + codec.encoding());
      if (!codec.parameters().isEmpty()) {
        out.add("a=fmtp:" + codec.payloadType() + " " + codec.parameters());
      }
    }
    out.add(
        "a="
            + (audio.sends()
                ? (audio.receives() ? "sendrecv" : "sendonly")
                : (audio.receives() ? "recvonly" : "inactive")));
    if (audio.ssrc() != null) {
      out.add("a=ssrc:" + Integer.toUnsignedString(audio.ssrc()) + " cname:mcptt");
    }
    keyMessages.forEach(message -> out.add(KEY_MESSAGE + message));
  }

  private void writeFloor(List<String> out) {
    out.add("m=application " + (floor == null ? 0 : floor.address().getPort()) + " udp MCPTT");
    if (floor == null) {
      return;
    }
    String parameters =
        Stream.of(
                floor.queueing() ? "mc_queueing" : "",
                floor.priority() == null ? "" : "mc_priority=" + floor.priority(),
                floor.implicitRequest() ? "mc_implicit_request" : "",
                protection.floor() ? SRTCP : "",
                floor.ssrc() == null
                    ? ""
                    : "mc_floor_ssrc=" + Integer.toUnsignedString(floor.ssrc()))
            .filter(parameter -> !parameter.isEmpty())
            .collect(joining(";"));
    if (!parameters.isEmpty()) {
      out.add("a=fmtp:MCPTT " + parameters);
    }
  }
}
