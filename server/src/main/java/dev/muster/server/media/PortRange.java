package dev.muster.server.media;

/** UDP ports for media, both ends included. */
public record PortRange(int first, int last) {
  /** Below the ports that Linux hands to outgoing connections. */
  public static final PortRange DEFAULT = new PortRange(16_384, 32_767);

  @Override
  public String toString() {
    return first + "-" + last;
  }
}
