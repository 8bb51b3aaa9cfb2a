package dev.muster.server.configuration;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.muster.core.Secrets;
import dev.muster.core.configuration.UeInitialConfiguration;
import dev.muster.core.document.DocumentKind;
import dev.muster.core.schema.SchemaEditor;
import dev.muster.core.xml.Namespace;
import dev.muster.core.xml.XmlElement;
import dev.muster.core.xml.XmlParser;
import dev.muster.core.xml.XmlWriter;
import dev.muster.protocol.net.Transport;
import dev.muster.protocol.sip.SipUri;
import dev.muster.protocol.xcap.DocumentSelector;
import dev.muster.server.base.Addresses;
import dev.muster.server.base.Resources;
import dev.muster.server.store.Homes;
import dev.muster.server.store.StoredDocument;
import java.net.URI;
import java.util.EnumMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The documents that serve until an administrator stores a master (TS 24.484 7.2, 8.2, 8.4). */
public final class Defaults {
  private static final Map<DocumentKind, String> MASTERS =
      Map.of(
          DocumentKind.UE_INITIAL, "DEFAULT-MCPTT-INITIAL-UE.xml",
          DocumentKind.UE, "DEFAULT-MCPTT-UE.xml",
          DocumentKind.SERVICE, "service-config.xml");
  private static final Pattern BLANK = Pattern.compile("\\{([\\w-]+)}");

  private final Map<DocumentKind, StoredDocument> builtIn = new EnumMap<>(DocumentKind.class);

  private final ServedBy here;

  public Defaults(Addresses addresses) {
    here = ServedBy.of(addresses);
    MASTERS.forEach(
        (kind, name) -> {
          String text = fill(name, addresses);
          builtIn.put(kind, new StoredDocument(master(kind), etag(text), text.getBytes(UTF_8)));
        });
  }

  private static String fill(String name, Addresses addresses) {
    Map<String, Object> values =
        Map.of(
            "domain",
            addresses.domain(),
            "base",
            addresses.base(),
            "authorization-endpoint",
            addresses.authorizationEndpoint(),
            "token-endpoint",
            addresses.tokenEndpoint(),
            "xcap-root",
            addresses.xcapRoot(),
            "sip",
            addresses.sip(),
            "served-by",
            ServedBy.of(addresses).mark());
    return BLANK
        .matcher(new String(Resources.read(Defaults.class, name), UTF_8))
        .replaceAll(
            blank ->
                Matcher.quoteReplacement(
                    XmlWriter.escapeAttribute(String.valueOf(values.get(blank.group(1))))));
  }

  /** The UE initial configuration of another Muster, as far as its HTTP address tells. */
  static XmlElement initialConfigurationOf(String domain, URI base) {
    Addresses addresses = new Addresses(domain, base, new SipUri("", domain, 0, Transport.TCP));
    XmlElement root =
        XmlParser.parse(fill(master(DocumentKind.UE_INITIAL).name(), addresses)).root();
    Stream.of(Namespace.MUSTER.name("sip-outbound-proxy"), ServedBy.ELEMENT)
        .flatMap(name -> root.descendants(name).stream())
        .forEach(new SchemaEditor(DocumentKind.UE_INITIAL.schema(), root)::detach);
    return root;
  }

  /** Where an administrator stores the master of a kind. */
  public static DocumentSelector master(DocumentKind kind) {
    return new DocumentSelector(
        kind.auid(), DocumentSelector.GLOBAL, requireNonNull(MASTERS.get(kind)));
  }

  /** The stored master, or else the built-in one. */
  StoredDocument master(DocumentKind kind, Homes homes) {
    return homes
        .global()
        .find(master(kind))
        .map(stored -> served(kind, stored))
        .orElse(requireNonNull(builtIn.get(kind)));
  }

  /** A stored document as this node serves it. */
  StoredDocument served(DocumentKind kind, StoredDocument stored) {
    return kind == DocumentKind.UE_INITIAL ? here.readdress(stored) : stored;
  }

  /** The addresses that a profile falls back to. */
  public UeInitialConfiguration initialConfiguration(Homes homes) {
    return UeInitialConfiguration.read(
        XmlParser.parse(master(DocumentKind.UE_INITIAL, homes).content()).root());
  }

  /** An ETag for what is worked out rather than stored. */
  static String etag(String source) {
    return Secrets.digest(source).substring(0, 24);
  }
}
