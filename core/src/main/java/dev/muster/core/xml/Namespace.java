package dev.muster.core.xml;

import javax.xml.namespace.QName;

/** An XML namespace, with the prefix Muster uses where a document has not bound one. */
public record Namespace(String uri, String prefix) {
  public static final Namespace USER_PROFILE = new Namespace("urn:3gpp:mcptt:user-profile:1.0", "");
  public static final Namespace UE_INITIAL =
      new Namespace("urn:3gpp:mcptt:mcpttUEinitConfig:1.0", "");
  public static final Namespace UE = new Namespace("urn:3gpp:mcptt:mcpttUEConfig:1.0", "");
  public static final Namespace SERVICE = new Namespace("urn:3gpp:ns:mcpttServiceConfig:1.0", "");
  public static final Namespace COMMON_POLICY =
      new Namespace("urn:ietf:params:xml:ns:common-policy", "cp");

  /** For what the standard requires and gives no element. */
  public static final Namespace MUSTER = new Namespace("urn:muster:ext:1", "m");

  public QName name(String localName) {
    return new QName(uri, localName, prefix);
  }
}
