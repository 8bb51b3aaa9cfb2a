package dev.muster.server.keys;

import dev.muster.core.McpttId;
import dev.muster.core.Words;
import dev.muster.protocol.keys.KeySet;
import dev.muster.protocol.keys.KmsResponse;
import dev.muster.protocol.mcptt.Mcptt;
import dev.muster.server.base.Addresses;
import dev.muster.server.base.Refusal;
import dev.muster.server.http.Call;
import dev.muster.server.http.Endpoints;
import dev.muster.server.http.Reply;
import dev.muster.server.identity.Authenticator;
import dev.muster.server.identity.Caller;
import dev.muster.server.store.Store;
import io.micrometer.core.instrument.MeterRegistry;
import io.vertx.ext.web.Router;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/** The KMS over HTTP (TS 33.180 D.2). */
public record KmsRoutes(
    Kms kms,
    Authenticator authenticator,
    Store store,
    Addresses addresses,
    Clock clock,
    MeterRegistry meters) {
  public void mount(Router router, Endpoints endpoints) {
    router
        .post(KmsResponse.PATH + "init")
        .handler(endpoints.route(call -> certificate(holder(call).toString(), "init")));
    // Ours. Whoever calls a user of this KMS needs the certificate, and may have no token for it.
    router
        .get(KmsResponse.PATH + "certificate")
        .handler(endpoints.route(call -> certificate("", "certificate")));
    for (String path : List.of("keyprov", "keyprov/:user", "keyprov/:user/:time")) {
      router.post(KmsResponse.PATH + path).handler(endpoints.route(this::provision));
    }
  }

  private McpttId holder(Call call) {
    Caller caller =
        authenticator.bearer(call.header("Authorization"), store.homes()).require(Mcptt.KEY_SCOPE);
    authenticator.checkService(caller);
    return caller.user().id();
  }

  private Reply certificate(String user, String request) {
    return reply(KmsResponse.init(kms.certificate(), user, clock.instant(), url(request)));
  }

  /**
   * Any earlier period opens what is stored, and the next lets a client roll over with no server.
   */
  private Reply provision(Call call) {
    McpttId user = holder(call);
    String named = call.pathParameters().get("user");
    if (addresses.isService(user)
        || (named != null && !McpttId.parse(named).equals(Optional.of(user)))) {
      throw Refusal.forbidden("a token gets only the keys of its own user, " + user);
    }
    Instant now = clock.instant();
    String asked = call.pathParameters().get("time");
    Instant time =
        asked == null
            ? now
            : KmsResponse.timeInPath(asked)
                .orElseThrow(
                    () ->
                        Refusal.badRequest(
                            "the time must be 16 hex digits of NTP, not " + Words.quote(asked)));
    long period = kms.certificate().periodAt(time);
    if (period > kms.certificate().periodAt(now) + 1) {
      throw Refusal.forbidden("keys are given for no later period than the next");
    }
    KeySet keys = kms.secret().issue(user.toString(), period);
    meters.counter("muster.keys.provisioned").increment();
    return reply(KmsResponse.keyProv(keys, now, url("keyprov")));
  }

  private String url(String request) {
    return addresses.base() + KmsResponse.PATH + request;
  }

  private static Reply reply(byte[] content) {
    return Reply.of(200, KmsResponse.MEDIA_TYPE, content).with("Cache-Control", "no-store");
  }
}
