package dev.muster.client.internal;

import dev.muster.client.MusterException;
import dev.muster.core.configuration.UeInitialConfiguration;
import dev.muster.core.document.DocumentKind;
import dev.muster.core.xml.InvalidDocumentException;
import dev.muster.core.xml.XmlParser;
import dev.muster.protocol.mcptt.Mcptt;
import dev.muster.protocol.xcap.DocumentSelector;
import java.net.URI;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.List;

/** The UE initial configuration, as it was served and as it reads (TS 24.484 4.2.2.1). */
record Bootstrap(byte[] document, UeInitialConfiguration system) {
  /** A server that takes longer counts as unreachable, so that an offline sign-in does not wait. */
  private static final Duration LIMIT = Duration.ofSeconds(5);

  static Bootstrap of(byte[] document) {
    return new Bootstrap(document, UeInitialConfiguration.read(XmlParser.parse(document).root()));
  }

  /** If the server does not answer, the client moves to a node of its cluster that does. */
  static Bootstrap fetch(Http http, String ue) {
    try {
      return fetch(http, http.server(), ue);
    } catch (MusterException first) {
      for (URI node : http.alternatives()) {
        try {
          Bootstrap found = fetch(http, node, ue);
          http.moveTo(node);
          return found;
        } catch (MusterException e) {
          first.addSuppressed(e);
        }
      }
      throw first;
    }
  }

  private static Bootstrap fetch(Http http, URI node, String ue) {
    HttpResponse<byte[]> response =
        http.send(http.request(node + "/xcap-root/" + selector(ue)).timeout(LIMIT));
    try {
      Bootstrap bootstrap = of(Http.succeed(response).body());
      http.learn(
          List.of(response.headers().firstValue(Mcptt.NODES_HEADER).orElse("").split(", ", -1)));
      return bootstrap;
    } catch (InvalidDocumentException | MusterException e) {
      // A captive portal, for one.
      throw new MusterException(
          MusterException.Reason.UNAVAILABLE,
          node + " gave no UE initial configuration: " + e.getMessage());
    }
  }

  static DocumentSelector selector(String ue) {
    return new DocumentSelector(DocumentKind.UE_INITIAL.auid(), "sip:" + ue, ue);
  }

  IdentityClient identity(Http http, ClientSettings settings) {
    Gateway gateway = settings.gateway();
    return gateway == null
        ? new IdentityClient(
            http, system.authorizationEndpoint(), system.tokenEndpoint(), settings.clock())
        : new GatewayIdentity(gateway, system, settings.clock());
  }
}
