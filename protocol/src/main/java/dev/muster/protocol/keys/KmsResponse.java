package dev.muster.protocol.keys;

import dev.muster.core.xml.InvalidDocumentException;
import dev.muster.core.xml.Namespace;
import dev.muster.core.xml.XmlDocument;
import dev.muster.core.xml.XmlElement;
import dev.muster.core.xml.XmlParser;
import java.time.Instant;
import java.time.format.DateTimeParseException;
import java.time.temporal.ChronoUnit;
import java.util.Base64;
import java.util.HexFormat;
import java.util.Optional;
import javax.xml.namespace.QName;

/** What a KMS answers (TS 33.180 D.3). TLS protects it; the optional XML security is not used. */
public final class KmsResponse {
  public static final String PATH = "/kms/keymanagement/identity/v1/";
  public static final String MEDIA_TYPE = "application/xml";

  /** Ours: a SIP body with the certificate of the sender's KMS, where that is not the server's. */
  public static final String CERTIFICATE_TYPE = "application/vnd.muster.kms-certificate+xml";

  private static final Namespace NAMESPACE = new Namespace("urn:3gpp:ns:mcsecKMSInterface:1.0", "");
  private static final HexFormat HEX = HexFormat.of().withUpperCase();
  private static final QName TYPE =
      new QName("http://www.w3.org/2001/XMLSchema-instance", "type", "xsi");

  private final XmlElement root;

  private KmsResponse(XmlElement root) {
    this.root = root;
  }

  /** The user is empty where nobody has signed in. */
  public static byte[] init(KmsCertificate kms, String user, Instant now, String url) {
    XmlElement root = envelope(kms, user, now, url);
    XmlElement certificate =
        versioned(versioned(root.add("KmsMessage"), "KmsInit", "1.0.0"), "KmsCertificate", "1.1.0")
            .setAttribute("Role", "Root");
    certificate.add("KmsUri").setText(kms.uri());
    certificate.add("UserIdFormat").setText("2");
    certificate.add("UserKeyPeriod").setText(String.valueOf(kms.periodSeconds()));
    certificate.add("UserKeyOffset").setText(String.valueOf(kms.offsetSeconds()));
    certificate.add("PubEncKey").setText(HEX.formatHex(kms.encryptionKey()));
    certificate.add("PubAuthKey").setText(HEX.formatHex(kms.authenticationKey()));
    certificate.add("ParameterSet").setText("1");
    return XmlDocument.of(root).toBytes();
  }

  public static byte[] keyProv(KeySet keys, Instant now, String url) {
    KmsCertificate kms = keys.kms();
    XmlElement root = envelope(kms, keys.identity(), now, url);
    XmlElement set =
        versioned(versioned(root.add("KmsMessage"), "KmsKeyProv", "1.0.0"), "KmsKeySet", "1.1.0");
    set.add("KmsUri").setText(kms.uri());
    set.add("UserUri").setText(keys.identity());
    set.add("UserID").setText(Base64.getEncoder().encodeToString(keys.uid()));
    set.add("ValidFrom").setText(kms.startOf(keys.period()).toString());
    set.add("ValidTo").setText(kms.startOf(keys.period() + 1).minusSeconds(1).toString());
    set.add("KeyPeriodNo").setText(String.valueOf(keys.period()));
    set.add("UserDecryptKey")
        .setAttribute(TYPE, "KeyContentType")
        .setText(HEX.formatHex(keys.decryptionKey()));
    set.add("UserSigningKeySSK")
        .setAttribute(TYPE, "KeyContentType")
        .setText(HEX.formatHex(keys.signingKey()));
    set.add("UserPubTokenPVT")
        .setAttribute(TYPE, "KeyContentType")
        .setText(HEX.formatHex(keys.token()));
    return XmlDocument.of(root).toBytes();
  }

  private static XmlElement envelope(KmsCertificate kms, String user, Instant now, String url) {
    XmlElement root =
        XmlElement.root(NAMESPACE.name("KmsResponse")).setAttribute("Version", "1.0.0");
    root.add("UserUri").setText(user);
    root.add("KmsUri").setText(kms.uri());
    root.add("Time").setText(now.truncatedTo(ChronoUnit.SECONDS).toString());
    root.add("ClientReqUrl").setText(url);
    return root;
  }

  private static XmlElement versioned(XmlElement parent, String name, String version) {
    return parent.add(name).setAttribute("Version", version);
  }

  public static KmsResponse parse(byte[] content) {
    try {
      return new KmsResponse(XmlParser.parse(content).root());
    } catch (InvalidDocumentException e) {
      throw broken("it is not XML");
    }
  }

  /** The KMS's own clock, if it shows it with a zone. */
  public Optional<Instant> time() {
    try {
      return root.find("Time").map(time -> Instant.parse(time.text().strip()));
    } catch (DateTimeParseException e) {
      return Optional.empty();
    }
  }

  public KmsCertificate certificate() {
    XmlElement certificate = part(root, "KmsMessage", "KmsInit", "KmsCertificate");
    String uri = part(certificate, "KmsUri").text().strip();
    long period = number(certificate, "UserKeyPeriod");
    if (period == 0 || uri.isEmpty() || uri.length() > 255) {
      throw broken("its KmsUri or UserKeyPeriod cannot be used");
    }
    return new KmsCertificate(
        uri,
        period,
        number(certificate, "UserKeyOffset"),
        octets(certificate, "PubEncKey"),
        octets(certificate, "PubAuthKey"));
  }

  public KeySet keySet(KmsCertificate kms, String identity) {
    XmlElement set = part(root, "KmsMessage", "KmsKeyProv", "KmsKeySet");
    if (!part(set, "UserUri").text().strip().equals(identity)
        || !part(set, "KmsUri").text().strip().equals(kms.uri())) {
      throw broken("its keys are another's");
    }
    return new KeySet(
        kms,
        identity,
        number(set, "KeyPeriodNo"),
        octets(set, "UserDecryptKey"),
        octets(set, "UserSigningKeySSK"),
        octets(set, "UserPubTokenPVT"));
  }

  /** A time as the path of a request has it: 64 bits of NTP, in hex. */
  public static String inPath(Instant time) {
    return HEX.toHexDigits(Mikey.ntp(time));
  }

  public static Optional<Instant> timeInPath(String text) {
    return Optional.of(text)
        .filter(hex -> hex.matches("\\p{XDigit}{16}"))
        .map(hex -> Mikey.instant(HexFormat.fromHexDigitsToLong(hex)));
  }

  private static XmlElement part(XmlElement parent, String... path) {
    return parent.find(path).orElseThrow(() -> broken("it has no " + path[path.length - 1]));
  }

  private static long number(XmlElement parent, String name) {
    String text = part(parent, name).text().strip();
    if (!text.matches("[0-9]{1,10}")) {
      throw broken(name + " is no number");
    }
    return Long.parseLong(text);
  }

  private static byte[] octets(XmlElement parent, String name) {
    try {
      return HEX.parseHex(part(parent, name).text().strip());
    } catch (IllegalArgumentException e) {
      throw broken(name + " is not hex");
    }
  }

  private static KeyException broken(String cause) {
    return new KeyException(
        KeyException.Fault.MALFORMED, "the KMS's answer is unreadable: " + cause);
  }
}
