package dev.muster.protocol.media;

import dev.muster.protocol.sip.HeaderValue;
import java.util.List;
import java.util.Map;

/**
 * One format of an audio line (RFC 8866 6.6, 6.15).
 *
 * @param encoding as in {@code AMR-WB/16000/1}
 * @param parameters its fmtp, or empty
 */
public record Codec(int payloadType, String encoding, String parameters) {
  public static final Codec OPUS = new Codec(111, "opus/48000/2", "");
  public static final Codec PCMU = new Codec(0, "PCMU/8000", "");
  public static final Codec PCMA = new Codec(8, "PCMA/8000", "");

  /** RFC 3551 6. */
  static final Map<Integer, String> STATIC_TYPES =
      Map.of(0, PCMU.encoding, 3, "GSM/8000", 8, PCMA.encoding, 9, "G722/8000", 18, "G729/8000");

  /** Parameters that change the layout of an AMR payload (RFC 4867 8.3.1). */
  private static final List<String> LAYOUT =
      List.of("octet-align", "crc", "robust-sorting", "interleaving");

  public String name() {
    return encoding.split("/", 2)[0];
  }

  public boolean isNamed(String other) {
    return name().equalsIgnoreCase(other);
  }

  /** False for tones and comfort noise, which only accompany speech. */
  public boolean isSpeech() {
    return !isNamed("telephone-event") && !isNamed("CN");
  }

  /** Whether packets of the one can be passed on as the other, unchanged. */
  public boolean matches(Codec other) {
    return isNamed(other.name())
        && clockRate().equals(other.clockRate())
        && layout().equals(other.layout());
  }

  private String clockRate() {
    return (encoding + "/").split("/", -1)[1];
  }

  private List<String> layout() {
    HeaderValue all = HeaderValue.parse("fmtp;" + parameters);
    return LAYOUT.stream().map(name -> all.parameter(name).orElse("0")).toList();
  }
}
