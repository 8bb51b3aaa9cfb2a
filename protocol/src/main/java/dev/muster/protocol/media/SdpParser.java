package dev.muster.protocol.media;

import static java.util.Objects.requireNonNullElse;

import dev.muster.core.Protection;
import dev.muster.core.Words;
import dev.muster.protocol.sip.HeaderValue;
import dev.muster.protocol.sip.SipRefusal;
import io.netty.util.NetUtil;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Reads SDP (RFC 8866). It never looks up a name: one counts as no address. */
final class SdpParser {
  private static final int MAX_LENGTH = 16 << 10;
  private static final Pattern MEDIA =
      Pattern.compile("m=([!-~]++) ++(\\d{1,5})(?:/\\d++)? ++([!-~]++) ++([ -~]++)");
  private static final InetAddress NOWHERE =
      NetUtil.createInetAddressFromIpAddressString("0.0.0.0");

  private SdpParser() {}

  /** A media line, with its own lines followed by the session's. */
  private record Section(
      String kind, int port, String protocol, String formats, List<String> lines) {
    Optional<String> value(String prefix) {
      return lines.stream()
          .filter(line -> line.startsWith(prefix))
          .map(line -> line.substring(prefix.length()).strip())
          .findFirst();
    }

    InetSocketAddress address() {
      String[] connection =
          value("c=").orElseThrow(() -> broken("it has no c= line")).split(" +", -1);
      if (connection.length != 3) {
        throw broken("c= must be like 'IN IP4 192.0.2.1'");
      }
      return new InetSocketAddress(
          requireNonNullElse(NetUtil.createInetAddressFromIpAddressString(connection[2]), NOWHERE),
          port);
    }
  }

  static Sdp parse(String text) {
    List<String> lines = text.lines().map(String::strip).filter(line -> !line.isEmpty()).toList();
    if (text.length() > MAX_LENGTH || lines.isEmpty() || !lines.get(0).equals("v=0")) {
      throw broken("it must begin with v=0, and have at most " + MAX_LENGTH + " characters");
    }
    Sdp.Audio audio = null;
    Sdp.Floor floor = null;
    boolean srtp = false;
    boolean srtcp = false;
    List<String> keyMessages = List.of();
    List<String> layout = new ArrayList<>();
    for (Section section : sections(lines)) {
      boolean open = section.port() != 0;
      if (open
          && audio == null
          && section.kind().equals("audio")
          && section.protocol().matches("(?i)RTP/S?AVP")) {
        srtp = section.protocol().equalsIgnoreCase("RTP/SAVP");
        keyMessages =
            section.lines().stream()
                .filter(line -> line.startsWith(Sdp.KEY_MESSAGE))
                .map(line -> line.substring(Sdp.KEY_MESSAGE.length()).strip())
                .filter(data -> data.matches("[A-Za-z0-9+/=]++"))
                .toList();
        audio = audio(section);
        layout.add(Sdp.AUDIO);
      } else if (open
          && floor == null
          && section.kind().equals("application")
          && section.formats().equalsIgnoreCase("MCPTT")) {
        floor = floor(section);
        srtcp = parameters(section).parameter(Sdp.SRTCP).isPresent();
        layout.add(Sdp.FLOOR);
      } else {
        layout.add("m=" + section.kind() + " 0 " + section.protocol() + " " + section.formats());
      }
    }
    if (audio == null || audio.codecs().isEmpty()) {
      throw new SipRefusal(488, "the SDP has no RTP/AVP or RTP/SAVP audio with a speech codec");
    }
    return new Sdp(audio, floor, layout, new Protection(srtp, srtcp), keyMessages);
  }

  private static List<Section> sections(List<String> lines) {
    int[] starts =
        IntStream.rangeClosed(0, lines.size())
            .filter(i -> i == lines.size() || lines.get(i).startsWith("m="))
            .toArray();
    List<Section> sections = new ArrayList<>();
    for (int i = 0; i + 1 < starts.length; i++) {
      Matcher media = MEDIA.matcher(lines.get(starts[i]));
      if (!media.matches() || Integer.parseInt(media.group(2)) > 65_535) {
        throw broken(Words.quote(lines.get(starts[i])) + " is not a media line");
      }
      List<String> own = new ArrayList<>(lines.subList(starts[i] + 1, starts[i + 1]));
      own.addAll(lines.subList(0, starts[0]));
      sections.add(
          new Section(
              media.group(1),
              Integer.parseInt(media.group(2)),
              media.group(3),
              media.group(4),
              own));
    }
    return sections;
  }

  private static Sdp.Audio audio(Section section) {
    List<Codec> codecs = new ArrayList<>();
    for (String format : Arrays.stream(section.formats().split(" +", -1)).distinct().toList()) {
      int type = (int) number("a payload type", format, 127);
      // These two are passed on to other parties, so they hold only what is printable.
      String parameters =
          section
              .value("a=fmtp:" + type + " ")
              .filter(text -> text.matches("[ -~]{1,512}"))
              .orElse("");
      section
          .value("a=rtpmap:" + type + " ")
          .or(() -> Optional.ofNullable(Codec.STATIC_TYPES.get(type)))
          .filter(encoding -> encoding.matches("[\\w.+-]{1,64}/\\d{1,6}(/\\d{1,2})?"))
          .map(encoding -> new Codec(type, encoding, parameters))
          .filter(Codec::isSpeech)
          .ifPresent(codecs::add);
    }
    String direction =
        section.lines().stream()
            .filter(line -> line.matches("a=(sendrecv|sendonly|recvonly|inactive)"))
            .findFirst()
            .orElse("a=sendrecv");
    return new Sdp.Audio(
        section.address(),
        codecs,
        section.value("a=ssrc:").map(text -> ssrc(text.split(" ", 2)[0])).orElse(null),
        direction.contains("send"),
        direction.contains("recv"));
  }

  private static HeaderValue parameters(Section section) {
    return HeaderValue.parse("fmtp;" + section.value("a=fmtp:MCPTT").orElse("").replace(':', ';'));
  }

  private static Sdp.Floor floor(Section section) {
    HeaderValue all = parameters(section);
    return new Sdp.Floor(
        section.address(),
        all.parameter("mc_queueing").isPresent(),
        all.parameter("mc_priority")
            .map(text -> (int) number("mc_priority", text, 255))
            .orElse(null),
        all.parameter("mc_implicit_request").isPresent(),
        all.parameter("mc_floor_ssrc").map(SdpParser::ssrc).orElse(null));
  }

  private static int ssrc(String text) {
    return (int) number("an SSRC", text, 0xFFFF_FFFFL);
  }

  private static long number(String what, String text, long max) {
    if (!text.matches("[0-9]{1,10}") || Long.parseLong(text) > max) {
      throw broken(what + " must be a number up to " + max + ", not " + Words.quote(text));
    }
    return Long.parseLong(text);
  }

  private static SipRefusal broken(String cause) {
    return new SipRefusal(400, "the SDP is unreadable: " + cause);
  }
}
