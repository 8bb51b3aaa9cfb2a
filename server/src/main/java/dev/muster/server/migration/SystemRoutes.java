package dev.muster.server.migration;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.muster.core.catalogue.InvalidValueException;
import dev.muster.protocol.mcptt.Mcptt;
import dev.muster.server.base.Refusal;
import dev.muster.server.http.Call;
import dev.muster.server.http.Endpoints;
import dev.muster.server.http.Fields;
import dev.muster.server.http.Forwarder;
import dev.muster.server.http.Reply;
import dev.muster.server.identity.Authenticator;
import dev.muster.server.identity.PartnerToken;
import io.vertx.ext.web.Router;
import java.time.Clock;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;

/** The routes that only a partner system calls. Each request is signed, and works once. */
final class SystemRoutes {
  private static final int MAX_REMEMBERED = 1_000_000;

  private final Router router;
  private final Endpoints endpoints;
  private final Forwarder forwarder;
  private final Partners partners;

  /** What was used before this is forgotten, and so cannot be told from a replay. */
  private final Instant started;

  private final Cache<String, Boolean> used =
      Caffeine.newBuilder()
          .executor(Runnable::run)
          .maximumSize(MAX_REMEMBERED)
          .expireAfterWrite(
              PartnerToken.Kind.REQUEST.lifetime().plus(PartnerToken.SKEW.multipliedBy(2)))
          .build();

  SystemRoutes(
      Router router, Endpoints endpoints, Forwarder forwarder, Partners partners, Clock clock) {
    this.forwarder = forwarder;
    this.router = router;
    this.endpoints = endpoints;
    this.partners = partners;
    this.started = clock.instant().truncatedTo(ChronoUnit.SECONDS);
  }

  void add(String route, BiFunction<Link, Fields, Object> handler) {
    router
        .post(Mcptt.MIGRATION_ROUTES + route)
        .handler(
            endpoints.routeLater(
                forwarder.toController("migration" + route, call -> answer(route, handler, call))));
  }

  private CompletableFuture<Reply> answer(
      String route, BiFunction<Link, Fields, Object> handler, Call call) {
    PartnerToken token =
        PartnerToken.parse(
            PartnerToken.Kind.REQUEST,
            Authenticator.tokenIn(call.header("Authorization")).orElse(""));
    Link link = partners.senderOf(token);
    return link.inbound.submit(
        () -> {
          link.verify(token);
          check(token, Link.digest(route, call.body()));
          try {
            return Reply.json(200, handler.apply(link, new Fields(call.json())));
          } catch (InvalidValueException e) {
            throw Refusal.badRequest(String.valueOf(e.getMessage()));
          }
        });
  }

  private void check(PartnerToken token, String digest) {
    if (!digest.equals(token.claims().get("digest"))) {
      throw token.invalid("was signed for another route or body");
    }
    if (token.issued().isBefore(started)) {
      throw Refusal.unavailable("the request is from before this server started; try again");
    }
    if (used.asMap().putIfAbsent(token.id(), true) != null) {
      throw token.invalid("was used before");
    }
  }
}
