package dev.muster.core.xml;

import javax.xml.namespace.QName;

/** An XML namespace, with the prefix Muster uses where a document has not bound one. */
public record Namespace(String uri, String prefix) {
  public static final Namespace USER_PROFILE = new Namespace("urn:3gpp:mcptt:user-profile:1.0", "");
  public static final Namespace MCVIDEO_PROFILE =
      new Namespace("urn:3gpp:ns:mcvideo:user-profile:1.0", "");
  public static final Namespace MCDATA_PROFILE =
      new Namespace("urn:3gpp:ns:mcdata:user-profile:1.0", "");
  public static final Namespace UE_INITIAL =
      new Namespace("urn:3gpp:mcptt:mcpttUEinitConfig:1.0", "");
  public static final Namespace UE = new Namespace("urn:3gpp:mcptt:mcpttUEConfig:1.0", "");
  public static final Namespace SERVICE = new Namespace("urn:3gpp:ns:mcpttServiceConfig:1.0", "");
  public static final Namespace COMMON_POLICY =
      new Namespace("urn:ietf:params:xml:ns:common-policy", "cp");

  public static final Namespace LIST_SERVICE = new Namespace("urn:oma:xml:poc:list-service", "");
  public static final Namespace RESOURCE_LISTS =
      new Namespace("urn:ietf:params:xml:ns:resource-lists", "rl");
  public static final Namespace OMA_EXTENSIONS = new Namespace("urn:oma:xml:xdm:extensions", "oxe");
  public static final Namespace GROUP_INFO = new Namespace("urn:3gpp:ns:mcpttGroupInfo:1.0", "gi");

  /** For what the standard requires and gives no element. */
  public static final Namespace MUSTER = new Namespace("urn:muster:ext:1", "m");

  public QName name(String localName) {
    return new QName(uri, localName, prefix);
  }
}
