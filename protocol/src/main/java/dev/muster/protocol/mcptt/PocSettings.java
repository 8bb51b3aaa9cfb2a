package dev.muster.protocol.mcptt;

import static java.util.Objects.requireNonNullElse;

import dev.muster.core.AnswerMode;
import dev.muster.core.Words;
import dev.muster.core.xml.Namespace;
import dev.muster.core.xml.XmlElement;
import dev.muster.protocol.sip.Body;
import dev.muster.protocol.sip.SipMessage;
import dev.muster.protocol.sip.SipRefusal;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Service settings, one entity for each client (TS 24.379 7.4, RFC 4354). */
public record PocSettings(List<Client> clients) {
  public static final String EVENT = "poc-settings";
  public static final String MEDIA_TYPE = "application/poc-settings+xml";

  private static final Namespace POC = new Namespace("urn:oma:params:xml:ns:poc:poc-settings", "");
  private static final Namespace MCS = new Namespace("urn:3gpp:mcsSettings:1.0", "mcs");

  /** What one client set. Null means that it said nothing. */
  public record Client(
      String id, @Nullable AnswerMode answerMode, @Nullable Integer profileIndex) {}

  /** Without clients if the message has no such body. */
  public static PocSettings in(SipMessage message) {
    return new PocSettings(
        message.body(MEDIA_TYPE).stream()
            .map(content -> XmlBodies.root(content, POC.name("poc-settings")))
            .flatMap(root -> root.children(POC.name("entity")).stream())
            .map(PocSettings::client)
            .toList());
  }

  private static Client client(XmlElement entity) {
    return new Client(
        requireNonNullElse(entity.attribute("id"), "").strip(),
        entity.find("am-settings", "answer-mode").map(PocSettings::answerMode).orElse(null),
        entity.descendants(MCS.name("selected-user-profile-index")).stream()
            .findFirst()
            .map(outer -> index(outer.find("user-profile-index").orElse(outer).text().strip()))
            .orElse(null));
  }

  private static AnswerMode answerMode(XmlElement element) {
    return switch (element.text().strip()) {
      case "automatic" -> AnswerMode.AUTOMATIC;
      case "manual" -> AnswerMode.MANUAL;
      default -> throw new SipRefusal(400, "answer-mode must be automatic or manual");
    };
  }

  private static int index(String text) {
    if (!text.matches("\\+?\\d{1,9}")) {
      throw new SipRefusal(400, "user-profile-index must be a number, not " + Words.quote(text));
    }
    return Integer.parseInt(text);
  }

  public Optional<Client> client(String id) {
    return clients.stream().filter(client -> client.id().equalsIgnoreCase(id)).findFirst();
  }

  public Body toBody() {
    XmlElement root = XmlElement.root(POC.name("poc-settings")).declare(MCS.prefix(), MCS.uri());
    for (Client client : clients) {
      XmlElement entity = root.add("entity").setAttribute("id", client.id());
      if (client.answerMode() != null) {
        entity
            .add("am-settings")
            .add("answer-mode")
            .setText(client.answerMode().name().toLowerCase(Locale.ROOT));
      }
      if (client.profileIndex() != null) {
        entity
            .add(MCS.name("selected-user-profile-index"))
            .add("user-profile-index")
            .setText(client.profileIndex().toString());
      }
    }
    return XmlBodies.body(MEDIA_TYPE, root);
  }
}
