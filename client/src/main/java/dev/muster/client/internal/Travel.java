package dev.muster.client.internal;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.muster.client.Migration;
import dev.muster.client.MusterException;
import dev.muster.client.MusterException.Reason;
import dev.muster.core.MigrationProcedure;
import dev.muster.core.Words;
import dev.muster.core.configuration.UeInitialConfiguration;
import dev.muster.protocol.mcptt.Mcptt;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** See {@link Migration}. The sign-in at home rests while one at the partner takes its place. */
public record Travel(Engine engine) implements Migration {
  private static final Logger LOG = LoggerFactory.getLogger(Travel.class);
  private static final String XCAP_ROOT = "/xcap-root/?$";
  private static final Duration FAREWELL_LIMIT = Duration.ofSeconds(5);

  @Override
  public List<String> partners() {
    return engine.view().partners();
  }

  @Override
  public Optional<Visit> visit() {
    return Optional.ofNullable(engine.view().visit());
  }

  @Override
  public Visit migrate(String partner) {
    engine.perform(
        () -> {
          SignIn before = engine.gate.user();
          String domain = partner.toLowerCase(Locale.ROOT);
          if (before.stay == null || !before.stay.partner().equals(domain)) {
            if (before.stay != null
                && engine.inbox().alerts().stream()
                    .anyMatch(alert -> alert.user().equals(before.user))) {
              throw new MusterException(
                  Reason.REFUSED,
                  "the user has an open alert at " + before.stay.partner() + "; cancel it first");
            }
            SignIn visiting = signInAt(before.home(), domain);
            before.home().unreported = null;
            try {
              requestProfile(visiting);
            } catch (MusterException e) {
              quietly(visiting.tokens::revoke);
              throw e;
            }
            try {
              enter(visiting, visiting.bootstrap, before);
            } catch (MusterException e) {
              leave(visiting);
              throw e;
            }
            if (before.stay != null) {
              leave(before);
            }
          }
        });
    return visit()
        .orElseThrow(() -> new MusterException(Reason.REFUSED, "the visit ended at once"));
  }

  /**
   * TS 33.180 B.7. Only the addresses that home has put into the profile get to see the assertion.
   */
  private SignIn signInAt(SignIn home, String domain) {
    Map<String, UeInitialConfiguration> partners = home.profiles.partners();
    UeInitialConfiguration named =
        Optional.ofNullable(partners.get(domain))
            .orElseThrow(
                () ->
                    new MusterException(
                        Reason.REFUSED,
                        "the user may not migrate to "
                            + Words.quote(domain)
                            + Words.suggestion(domain, partners.keySet())));
    if (!engine.states.usesNetwork()) {
      throw new MusterException(Reason.UNAVAILABLE, "the network is down");
    }
    ClientSettings settings = engine.settings;
    Http http = home.http.at(named.cmsXcapRoot().replaceFirst(XCAP_ROOT, ""));
    Bootstrap bootstrap = Bootstrap.fetch(http, settings.clientId());
    TokenSet tokens =
        new IdentityClient(
                http, named.authorizationEndpoint(), named.tokenEndpoint(), settings.clock())
            .signInAsVisitor(
                home.user, home.tokens.assertionFor(named.tokenEndpoint()), Gate.SCOPE);
    return new SignIn(http, engine, bootstrap, tokens, null, new SignIn.Stay(domain, home));
  }

  /** The partner serves the same document from then on, so the answer itself is not kept. */
  private void requestProfile(SignIn visiting) {
    SignIn asked =
        engine.settings.procedure() == MigrationProcedure.HOME ? visiting.home() : visiting;
    Http.succeed(asked.tokens.send(asked.http, request(asked, "/profile-requests", visiting)));
  }

  private static HttpRequest.Builder request(SignIn asked, String route, SignIn visiting) {
    ObjectNode body = JsonNodeFactory.instance.objectNode();
    if (asked.stay == null) {
      body.put("partner", requireNonNull(visiting.stay).partner());
    }
    return asked
        .http
        .request(asked.http.server() + Mcptt.MIGRATION_ROUTES + route)
        .header("Content-Type", "application/json")
        .POST(HttpRequest.BodyPublishers.ofString(body.toString()));
  }

  private void enter(SignIn visiting, Bootstrap bootstrap, SignIn before) {
    engine.gate.moveTo(visiting);
    try {
      engine.uplink.connect(visiting, bootstrap);
    } catch (MusterException e) {
      settleAt(before);
      throw e;
    }
  }

  private void settleAt(SignIn signIn) {
    engine.gate.moveTo(signIn);
    quietly(
        () ->
            engine.uplink.connect(signIn, Bootstrap.fetch(signIn.http, engine.settings.clientId())),
        () -> engine.uplink.recoverLater(signIn));
  }

  /** A device that lost power during a visit takes it up again, if the partner still has it. */
  void resume(SignIn home) {
    SignIn visiting = home.away;
    home.away = null;
    if (visiting != null) {
      quietly(
          () -> {
            Bootstrap bootstrap = Bootstrap.fetch(visiting.http, engine.settings.clientId());
            visiting.tokens.accessToken();
            enter(visiting, bootstrap, home);
          },
          () -> home.unreported = visiting);
    }
  }

  @Override
  public void returnHome() {
    engine.perform(
        () -> {
          SignIn visiting = engine.gate.user();
          if (visiting.stay == null) {
            throw new MusterException(Reason.REFUSED, "the client is at home");
          }
          farewell(visiting)
              .ifPresent(
                  objection -> {
                    throw objection;
                  });
          settleAt(visiting.home());
        });
  }

  /** Whatever the partner says. */
  void leave(SignIn visiting) {
    farewell(visiting).ifPresent(objection -> quietly(visiting.tokens::revoke));
  }

  /**
   * Tells the partner or, failing that, home. The result is the partner's objection: an open alert.
   */
  private Optional<MusterException> farewell(SignIn visiting) {
    for (SignIn asked :
        engine.states.usesNetwork() ? List.of(visiting, visiting.home()) : List.<SignIn>of()) {
      try {
        HttpResponse<byte[]> response =
            asked.tokens.send(
                asked.http, request(asked, "/returns", visiting).timeout(FAREWELL_LIMIT));
        if (response.statusCode() == 409) {
          return Optional.of(Http.refusal(response));
        }
        Http.succeed(response);
        return Optional.empty();
      } catch (MusterException e) {
        LOG.debug("{} was not told of the return: {}", asked.http.server(), e.getMessage());
      }
    }
    visiting.home().unreported = visiting;
    return Optional.empty();
  }

  /**
   * For when the client is connected at home. One try; otherwise the visit lapses at the partner.
   */
  void reportReturn(SignIn home) {
    SignIn visiting = home.unreported;
    home.unreported = null;
    if (visiting != null) {
      quietly(
          () ->
              home.tokens.send(
                  home.http, request(home, "/returns", visiting).timeout(FAREWELL_LIMIT)));
    }
  }

  private static void quietly(Runnable step) {
    quietly(step, () -> {});
  }

  private static void quietly(Runnable step, Runnable otherwise) {
    try {
      step.run();
    } catch (MusterException e) {
      LOG.debug("Going on without it: {}", e.getMessage());
      otherwise.run();
    }
  }
}
