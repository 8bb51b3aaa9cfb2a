package dev.muster.protocol.sip;

/** A message body or one part of it, with its Content-Type. */
public record Body(String type, byte[] content) {
  public boolean is(String mediaType) {
    return HeaderValue.parse(type).is(mediaType);
  }
}
