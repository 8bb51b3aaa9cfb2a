package dev.muster.client.internal.offnetwork;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.muster.client.internal.audio.Vocoder;
import dev.muster.core.Condition;
import dev.muster.core.McpttId;
import dev.muster.core.Protection;
import dev.muster.core.Secrets;
import dev.muster.core.catalogue.Parameter;
import dev.muster.core.group.Group;
import dev.muster.core.group.GroupCatalogue;
import dev.muster.protocol.media.Codec;
import dev.muster.protocol.media.Sdp;
import dev.muster.protocol.sip.SipRefusal;
import io.netty.util.NetUtil;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * Where things are on the bearer. These stand in for ProSe's layer 2 addresses and its discovery:
 * every device works them out alike from its configuration.
 */
final class Channels {
  private static final int FIRST_GROUP_PORT = 10_000;
  private static final int FIRST_PRIVATE_PORT = 14_800;

  /** For per-packet priorities 1 to 8, of which 1 is the highest (TS 23.303 5.4.6). */
  private static final List<Integer> DSCP = List.of(46, 40, 34, 26, 18, 10, 8, 0);

  static final int MEDIA_DSCP = 46;
  static final int SIGNALLING_DSCP = 40;

  private Channels() {}

  /** A call's speech and floor control. */
  record Media(
      InetAddress address, int audioPort, int floorPort, Codec codec, Protection protection) {
    InetSocketAddress audio() {
      return new InetSocketAddress(address, audioPort);
    }

    InetSocketAddress floor() {
      return new InetSocketAddress(address, floorPort);
    }

    String toSdp(boolean queueing) {
      return toSdp(queueing, sdp -> sdp.with(protection, List.of()));
    }

    String toSdp(boolean queueing, UnaryOperator<Sdp> protect) {
      Sdp sdp =
          Sdp.offer(
              new Sdp.Audio(audio(), List.of(codec), null, true, true),
              new Sdp.Floor(floor(), queueing, null, false, null));
      return new String(protect.apply(sdp).toBody(1).content(), UTF_8);
    }

    /**
     * The SDP's own address is not used, so that no datagram can make this device send elsewhere.
     */
    static Optional<Media> in(String text, InetAddress address) {
      try {
        Sdp sdp = Sdp.parse(text);
        int audio = sdp.audio().address().getPort();
        int floor = sdp.floor() == null ? 0 : sdp.floor().address().getPort();
        return sdp.audio().codecs().stream()
            .filter(
                codec ->
                    Vocoder.supports(codec) && audio != floor && Math.min(audio, floor) >= 1024)
            .findFirst()
            .map(codec -> new Media(address, audio, floor, codec, sdp.protection()));
      } catch (SipRefusal unreadable) {
        Air.drop("an SDP", unreadable);
        return Optional.empty();
      }
    }
  }

  static InetAddress of(Group group) {
    String given = group.get(GroupCatalogue.MULTICAST_ADDRESS);
    return given.isEmpty()
        ? derived(group.id().toString())
        : requireNonNull(NetUtil.createInetAddressFromIpAddressString(given));
  }

  static InetAddress of(McpttId user) {
    return derived(user.toString());
  }

  /** A user as ProSe discovery would find them. */
  static InetAddress of(String userInfoId, String discoveryGroupId) {
    return derived(userInfoId + " in " + discoveryGroupId);
  }

  /** The same for every call of the group, so that two calls that meet share a floor at once. */
  static Media of(Group group, boolean broadcast) {
    int port =
        FIRST_GROUP_PORT
            + 8 * Math.floorMod(hash(group.id().toString()) >> 18, 600)
            + (broadcast ? 4 : 0);
    return new Media(of(group), port, port + 2, codecOf(group).orElseThrow(), group.protection());
  }

  static Media ofPrivateCall(McpttId caller, int callId, Protection protection) {
    int port = FIRST_PRIVATE_PORT + 4 * (callId % 300);
    return new Media(of(caller), port, port + 2, Codec.OPUS, protection);
  }

  static Optional<Codec> codecOf(Group group) {
    List<String> preferred = group.get(GroupCatalogue.VOICE_ENCODINGS);
    return (preferred.isEmpty()
            ? Vocoder.CODECS.stream()
            : preferred.stream()
                .flatMap(name -> Vocoder.CODECS.stream().filter(one -> one.isNamed(name))))
        .findFirst();
  }

  /** In 239.192.0.0/14 (RFC 2365 6.2). */
  private static InetAddress derived(String name) {
    int bits = hash(name);
    return requireNonNull(
        NetUtil.createInetAddressFromIpAddressString(
            "239." + (192 + (bits >> 16 & 3)) + "." + (bits >> 8 & 255) + "." + (bits & 255)));
  }

  /** The first four octets of SHA-256. */
  private static int hash(String name) {
    return ByteBuffer.wrap(Base64.getUrlDecoder().decode(Secrets.digest(name))).getInt();
  }

  static int signallingDscp(Group group, Condition condition) {
    return dscp(
        group,
        SIGNALLING_DSCP,
        GroupCatalogue.SIGNALLING_PPPP,
        switch (condition) {
          case NORMAL -> GroupCatalogue.SIGNALLING_PPPP;
          case IMMINENT_PERIL -> GroupCatalogue.IMMINENT_PERIL_SIGNALLING_PPPP;
          case EMERGENCY -> GroupCatalogue.EMERGENCY_SIGNALLING_PPPP;
        });
  }

  static int mediaDscp(Group group, Condition condition) {
    return dscp(
        group,
        MEDIA_DSCP,
        GroupCatalogue.MEDIA_PPPP,
        switch (condition) {
          case NORMAL -> GroupCatalogue.MEDIA_PPPP;
          case IMMINENT_PERIL -> GroupCatalogue.IMMINENT_PERIL_MEDIA_PPPP;
          case EMERGENCY -> GroupCatalogue.EMERGENCY_MEDIA_PPPP;
        });
  }

  private static int dscp(
      Group group, int unset, Parameter<String> ordinary, Parameter<String> own) {
    return Stream.of(own, ordinary)
        .map(group::get)
        .filter(hex -> hex.matches("0+[1-8]"))
        .map(hex -> DSCP.get(Integer.parseInt(hex) - 1))
        .findFirst()
        .orElse(unset);
  }
}
