package dev.muster.core.document;

import dev.muster.testkit.Outside;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.xml.XMLConstants;
import javax.xml.namespace.QName;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.transform.Transformer;
import javax.xml.transform.TransformerFactory;
import javax.xml.transform.dom.DOMSource;
import javax.xml.transform.stream.StreamResult;
import org.w3c.dom.Attr;
import org.w3c.dom.Document;
import org.w3c.dom.Element;
import org.w3c.dom.NodeList;

/** Seeded damage to a document, made with the JDK's DOM and the official schemas' own names. */
final class Mutations {
  private static final String[] VALUES = {
    "",
    " ",
    "0",
    "1",
    "3",
    "-1",
    "+7",
    "007",
    "255",
    "256",
    "257",
    "65535",
    "65536",
    "16777216",
    "99999999999999999999",
    "1.5",
    "1e3",
    "123456",
    "1234567",
    "123456789",
    "0.0000001",
    "true",
    "TRUE",
    " false ",
    "yes",
    "PT5S",
    "P",
    "PT",
    "P1Y2M",
    "PT1.S",
    "-PT0.5S",
    "0A0B0C",
    "0A0B0",
    "00000000000G",
    "000000000009",
    "sip:a@b",
    "sip:",
    ":x",
    "a b",
    "%zz",
    "%4",
    "a#b#c",
    "http://[",
    "http://[::1]/",
    "http://[::1%25e]/",
    "http://",
    "//",
    "//?a",
    "http://a:b/",
    "x:/[",
    "1a:b",
    "x://#",
    "?[",
    "#[",
    "sip:a@[::1]",
    "李明",
    "en",
    "en-",
    "en_GB",
    "toolonglanguage",
    "r1",
    "1r",
    "a:b",
    "DedicatedGroup",
    " DedicatedGroup",
    "2030-01-31T12:00:00Z",
    "2030-02-31T12:00:00Z",
    "2030-01-31",
    "preserve",
    "xs:string",
    "\u2003",
    "\u20031",
    "٣"
  };
  private static final String[][] ATTRIBUTES = {
    {null, "index"},
    {null, "entry-info"},
    {null, "id"},
    {null, "PLMN"},
    {null, "domain"},
    {null, "value"},
    {null, "SNSSAI"},
    {null, "XUI-URI"},
    {null, "other"},
    {"urn:x", "x:a"},
    {XMLConstants.XML_NS_URI, "xml:lang"},
    {XMLConstants.XML_NS_URI, "xml:id"},
    {XMLConstants.XML_NS_URI, "xml:space"},
    {XMLConstants.XML_NS_URI, "xml:base"},
    {XMLConstants.W3C_XML_SCHEMA_INSTANCE_NS_URI, "xsi:nil"},
    {XMLConstants.W3C_XML_SCHEMA_INSTANCE_NS_URI, "xsi:type"},
    {XMLConstants.W3C_XML_SCHEMA_INSTANCE_NS_URI, "xsi:schemaLocation"}
  };

  private final Random random;
  private final List<QName> names = new ArrayList<>();
  private final DocumentBuilderFactory parser = DocumentBuilderFactory.newDefaultNSInstance();
  private final Transformer writer = TransformerFactory.newDefaultInstance().newTransformer();

  Mutations(long seed, List<String> schemas) throws Exception {
    random = new Random(seed);
    for (String schema : schemas) {
      String text = Files.readString(Outside.shared("standards/schemas/" + schema + ".xsd"));
      String namespace = first("targetNamespace=\"([^\"]+)\"", text).findFirst().orElseThrow();
      first("element\\s+name=\"([^\"]+)\"", text).forEach(n -> names.add(new QName(namespace, n)));
    }
    names.add(new QName("urn:x", "vendor"));
    names.add(new QName("unqualified"));
  }

  private static Stream<String> first(String regex, String text) {
    return Pattern.compile(regex).matcher(text).results().map(match -> match.group(1));
  }

  List<QName> names() {
    return names;
  }

  static List<String> values() {
    return List.of(VALUES);
  }

  byte[] mutate(byte[] original) throws Exception {
    Document document = parser.newDocumentBuilder().parse(new ByteArrayInputStream(original));
    for (int n = random.nextInt(2); n >= 0; n--) {
      mutateOnce(document);
    }
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    writer.transform(new DOMSource(document), new StreamResult(out));
    return out.toByteArray();
  }

  private void mutateOnce(Document document) {
    NodeList all = document.getElementsByTagName("*");
    Element target = (Element) all.item(random.nextInt(all.getLength()));
    Element other = (Element) all.item(random.nextInt(all.getLength()));
    boolean root = target.equals(document.getDocumentElement());
    QName name = names.get(random.nextInt(names.size()));
    String value = VALUES[random.nextInt(VALUES.length)];
    switch (root ? 4 + random.nextInt(6) : random.nextInt(11)) {
      case 0 -> target.getParentNode().removeChild(target);
      case 1 -> target.getParentNode().insertBefore(target.cloneNode(true), target);
      case 2 -> target.getParentNode().appendChild(target);
      case 3 -> document.renameNode(target, name.getNamespaceURI(), name.getLocalPart());
      case 4 -> target.appendChild(other.cloneNode(true));
      case 5 -> target.appendChild(document.createTextNode(value));
      case 6 -> {
        String[] attribute = ATTRIBUTES[random.nextInt(ATTRIBUTES.length)];
        target.setAttributeNS(attribute[0], attribute[1], value);
      }
      case 7 -> {
        if (target.getAttributes().item(0) instanceof Attr first
            && !first.getName().startsWith("xmlns")) {
          target.removeAttributeNode(first);
        }
      }
      case 8, 9 -> {
        Element added = document.createElementNS(name.getNamespaceURI(), name.getLocalPart());
        added.setTextContent(random.nextBoolean() ? value : "");
        Element wrapper = document.createElementNS(target.getNamespaceURI(), "anyExt");
        (random.nextBoolean() ? target : target.appendChild(wrapper)).appendChild(added);
      }
      default -> target.setTextContent(value);
    }
  }
}
