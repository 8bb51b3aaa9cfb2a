package dev.muster.server.keys;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.muster.core.Keys;
import dev.muster.core.McpttId;
import dev.muster.protocol.keys.KeyException;
import dev.muster.protocol.keys.KmsCertificate;
import dev.muster.protocol.keys.Mikey;
import dev.muster.protocol.keys.ReplayGuard;
import dev.muster.protocol.keys.TrafficKey;
import dev.muster.protocol.mcptt.McpttInfo;
import dev.muster.protocol.mcptt.PocSettings;
import dev.muster.protocol.sip.SipRefusal;
import dev.muster.protocol.sip.SipRequest;
import dev.muster.protocol.sip.SipResponse;
import dev.muster.protocol.srtp.Contexts;
import dev.muster.server.http.Endpoints;
import dev.muster.server.presence.Binding;
import dev.muster.server.presence.Bindings;
import dev.muster.server.sip.Incoming;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Takes each client's CSK (TS 33.180 5.4), under which its floor control is protected. On the SIP
 * loop.
 */
public final class ClientServerKeys {
  private static final int REMEMBERED_MESSAGES = 100_000;

  private final GroupKeyServer.Plant plant;
  private final Bindings bindings;
  private final ReplayGuard guard = new ReplayGuard(REMEMBERED_MESSAGES);
  private final Map<Binding, Upload> waiting = new HashMap<>();

  public ClientServerKeys(GroupKeyServer.Plant plant, Bindings bindings) {
    this.plant = plant;
    this.bindings = bindings;
  }

  /** Ours: a PUBLISH of nothing but a key is answered once the key is in place. */
  public static boolean isUpload(Incoming incoming) {
    SipRequest request = incoming.request();
    return request.body(Mikey.MEDIA_TYPE).isPresent()
        && request.body(PocSettings.MEDIA_TYPE).isEmpty()
        && incoming.token().isEmpty()
        && request.headers().first("SIP-If-Match").isEmpty();
  }

  public void onUpload(Incoming incoming) {
    Binding client = bindings.senderOf(incoming);
    Optional<KmsCertificate> kms =
        plant.kms().broughtBy(incoming.homes().get(client.user()), incoming.request());
    take(
        client,
        incoming,
        kms,
        refusal ->
            refusal.ifPresentOrElse(
                incoming.transaction()::refuse, () -> incoming.respond(SipResponse.of(200))));
  }

  /**
   * A key that came with service authorisation, which does not wait for it and stands without it.
   */
  public void onAuthorised(Incoming incoming) {
    if (incoming.request().body(Mikey.MEDIA_TYPE).isPresent()) {
      bindings
          .senderOf(incoming, incoming.info().get(McpttInfo.Field.CLIENT_ID).orElse(null))
          .ifPresent(client -> take(client, incoming, Optional.empty(), refusal -> {}));
    }
  }

  private void take(
      Binding client,
      Incoming incoming,
      Optional<KmsCertificate> kms,
      Consumer<Optional<SipRefusal>> answer) {
    Upload upload = waiting.computeIfAbsent(client, Upload::new);
    upload.answer.accept(Optional.of(new SipRefusal(500, "a later key took its place")));
    upload.message = incoming.request().body(Mikey.MEDIA_TYPE).orElseThrow();
    upload.ownKms = kms;
    upload.answer = answer;
    plant.backlog().add(upload, Backlog.Lane.NEEDED);
  }

  /** A client that tires of waiting and sends again keeps its place. */
  private final class Upload implements Backlog.Job {
    private final Binding client;
    private byte[] message = new byte[0];
    private Optional<KmsCertificate> ownKms = Optional.empty();
    private Consumer<Optional<SipRefusal>> answer = refusal -> {};

    Upload(Binding client) {
      this.client = client;
    }

    @Override
    public Stream<McpttId> groups() {
      return client.affiliations().stream();
    }

    @Override
    public @Nullable Supplier<Runnable> begin() {
      waiting.remove(client);
      if (!client.isBound() || !client.isConnected()) {
        answer.accept(Optional.of(new SipRefusal(Bindings.UNBOUND)));
        return null;
      }
      Binding.Link link = client.link();
      return () -> {
        try {
          TrafficKey key = open();
          return () -> {
            if (client.link().origin().equals(link.origin())) {
              bindings.useFloorKey(client, key);
            }
            answer.accept(Optional.empty());
          };
        } catch (KeyException e) {
          plant.meters().counter("muster.keys.dropped", "cause", Keys.of(e.fault())).increment();
          return () -> answer.accept(Optional.of(new SipRefusal(403, e.reason())));
        } catch (RuntimeException e) {
          String cause = Endpoints.asRefusal(e).reason();
          return () -> answer.accept(Optional.of(new SipRefusal(503, cause)));
        }
      };
    }

    private TrafficKey open() {
      // It comes as octets or as base64, and the first octet is the version.
      Mikey mikey =
          message.length > 0 && message[0] == 1
              ? Mikey.parse(message)
              : Mikey.parse(new String(message, US_ASCII).replaceAll("\\s", ""));
      TrafficKey key =
          guard.once(
              mikey,
              plant.clock().instant(),
              () ->
                  mikey.open(
                      TrafficKey.Purpose.CSK,
                      client.user().toString(),
                      ownKms.orElseGet(plant.kms()::certificate),
                      plant.kms().keysOf("mcptt", mikey.time())));
      Contexts.warmUp();
      return key;
    }
  }
}
