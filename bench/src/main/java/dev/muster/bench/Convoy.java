package dev.muster.bench;

import dev.muster.client.internal.Http;
import dev.muster.core.McService;
import dev.muster.core.McpttId;
import dev.muster.core.MigrationProcedure;
import dev.muster.protocol.mcptt.Mcptt;
import dev.muster.protocol.mcptt.McpttInfo;
import dev.muster.protocol.mcptt.PocSettings;
import dev.muster.protocol.net.Flow;
import dev.muster.protocol.net.Loop;
import dev.muster.protocol.net.SipSockets;
import dev.muster.protocol.sip.ServerTransaction;
import dev.muster.protocol.sip.SipEndpoint;
import dev.muster.protocol.sip.SipMessage;
import dev.muster.protocol.sip.SipRequest;
import dev.muster.protocol.sip.SipResponse;
import dev.muster.server.http.Form;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClient;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.PoolOptions;
import io.vertx.core.http.RequestOptions;
import java.io.IOException;
import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/**
 * Light clients that are authorised at home, and all migrate at one moment. Each has a SIP
 * connection to either system.
 */
final class Convoy implements SipEndpoint.Handler, AutoCloseable {
  private static final int HTTP_CONNECTIONS = 64;

  private final ServerProcess city;
  private final ServerProcess county;
  private final String domain;
  private final Vertx vertx = Vertx.vertx(new VertxOptions().setEventLoopPoolSize(1));
  private final HttpClient http =
      vertx.createHttpClient(new PoolOptions().setHttp1MaxSize(HTTP_CONNECTIONS));
  private final Loop loop = new Loop("convoy", Clock.systemUTC());
  private final SipEndpoint endpoint = new SipEndpoint(loop, null, this);
  private final SipSockets sockets = new SipSockets(loop, endpoint, SipSockets.DEFAULT_MAX_BYTES);
  private final ExecutorService dialler = Executors.newFixedThreadPool(2);
  private final List<Fleet.Member> members;
  private final List<String> visitors = new CopyOnWriteArrayList<>();

  Convoy(ServerProcess city, ServerProcess county, String domain, List<Fleet.Member> members) {
    this.city = city;
    this.county = county;
    this.domain = domain;
    this.members = members;
    awaitAll(members.stream().map(member -> authorise(city, member, member.token())));
  }

  /** Seconds until the last is authorised at the partner. */
  double migrate(MigrationProcedure procedure) {
    long start = System.nanoTime();
    awaitAll(members.stream().map(member -> migrate(member, procedure)));
    double seconds = (System.nanoTime() - start) / 1e9;
    int visiting = Http.json(county.get("/api/v1/visits").body()).size();
    if (visiting != members.size()) {
      throw new IllegalStateException("only " + visiting + " are visiting");
    }
    return seconds;
  }

  private CompletableFuture<?> migrate(Fleet.Member member, MigrationProcedure procedure) {
    return token(
            city,
            Map.of(
                "grant_type",
                Mcptt.TOKEN_EXCHANGE,
                "resource",
                county.http().server() + "/idms/token",
                "subject_token",
                member.token(),
                "subject_token_type",
                Mcptt.JWT_TOKEN_TYPE))
        .thenCompose(
            assertion ->
                token(
                    county,
                    Map.of(
                        "grant_type",
                        Mcptt.JWT_BEARER,
                        "assertion",
                        assertion,
                        "scope",
                        String.join(" ", McService.MCPTT.scopes()))))
        .thenCompose(
            token -> {
              visitors.add(token);
              return (procedure == MigrationProcedure.HOME
                      ? post(
                          city,
                          "/profile-requests",
                          member.token(),
                          "{\"partner\": \"" + domain + "\"}")
                      : post(county, "/profile-requests", token, "{}"))
                  .thenCompose(profile -> authorise(county, member, token));
            });
  }

  void returnHome() {
    awaitAll(visitors.stream().map(token -> post(county, "/returns", token, "{}")));
  }

  private CompletableFuture<String> token(ServerProcess server, Map<String, String> form) {
    return send(
            new RequestOptions()
                .setAbsoluteURI(server.http().server() + "/idms/token")
                .putHeader("Content-Type", "application/x-www-form-urlencoded"),
            new Form(form).encode() + "&client_id=muster-cli")
        .thenApply(body -> Http.json(body.getBytes()).path("access_token").asText());
  }

  private CompletableFuture<Buffer> post(
      ServerProcess server, String route, String token, String json) {
    return send(
        new RequestOptions()
            .setAbsoluteURI(server.http().server() + Mcptt.MIGRATION_ROUTES + route)
            .putHeader("Content-Type", "application/json")
            .putHeader("Authorization", "Bearer " + token),
        json);
  }

  private CompletableFuture<Buffer> send(RequestOptions options, String body) {
    CompletableFuture<Buffer> answer = new CompletableFuture<>();
    vertx.runOnContext(
        unused ->
            http.request(options.setMethod(HttpMethod.POST))
                .compose(request -> request.send(body))
                .compose(
                    response ->
                        response
                            .body()
                            .compose(
                                content ->
                                    response.statusCode() < 300
                                        ? Future.succeededFuture(content)
                                        : Future.<Buffer>failedFuture(content.toString())))
                .onSuccess(answer::complete)
                .onFailure(answer::completeExceptionally));
    return answer;
  }

  private CompletableFuture<?> authorise(ServerProcess server, Fleet.Member member, String token) {
    McpttId user = member.user().id();
    SipRequest publish =
        SipRequest.initial(
                "PUBLISH",
                user.toString(),
                "sip:mcptt@" + (server.equals(city) ? "example.org" : domain))
            .with("Event", PocSettings.EVENT)
            .with("Expires", SipMessage.FOREVER)
            .with(
                McpttInfo.EMPTY
                    .with(McpttInfo.Field.CLIENT_ID, "urn:uuid:" + member.user().subject())
                    .with(McpttInfo.Field.ACCESS_TOKEN, token)
                    .toBody());
    CompletableFuture<SipResponse> answer = new CompletableFuture<>();
    dialler.execute(
        () -> {
          try {
            Flow flow = sockets.connect("127.0.0.1", server.sipPort(), null);
            loop.execute(() -> endpoint.send(flow, publish, answer::complete));
          } catch (IOException e) {
            answer.completeExceptionally(e);
          }
        });
    return answer.thenAccept(
        response -> {
          if (!response.isSuccess()) {
            throw new IllegalStateException(response.cause());
          }
        });
  }

  private static void awaitAll(Stream<CompletableFuture<?>> steps) {
    CompletableFuture.allOf(steps.toArray(CompletableFuture<?>[]::new))
        .orTimeout(2, TimeUnit.MINUTES)
        .join();
  }

  @Override
  public void onRequest(ServerTransaction transaction) {
    transaction.respond(SipResponse.of(200));
  }

  @Override
  public void onClosed(Flow flow) {}

  @Override
  public void close() {
    dialler.shutdown();
    loop.close();
    vertx.close().await();
  }
}
