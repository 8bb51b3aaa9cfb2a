package dev.muster.server.migration;

import static java.util.Objects.requireNonNullElse;

import dev.muster.core.Problems;
import dev.muster.server.base.Refusal;
import io.vertx.core.Future;
import io.vertx.core.MultiMap;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClient;
import io.vertx.core.http.HttpClientOptions;
import io.vertx.core.http.HttpClientRequest;
import io.vertx.core.http.HttpClientResponse;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.PoolOptions;
import io.vertx.core.http.RequestOptions;
import io.vertx.core.net.PemTrustOptions;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/** HTTP to a partner's configured address. It follows no redirect, and bounds time and size. */
final class Wire {
  static final Duration TIMEOUT = Duration.ofSeconds(5);

  /** A whole response. */
  record Answer(int status, MultiMap headers, byte[] body) {}

  private final Partner partner;
  private final int maxBytes;
  private final HttpClient client;

  Wire(Vertx vertx, Partner partner, int connections, int maxBytes) {
    this.partner = partner;
    this.maxBytes = maxBytes;
    HttpClientOptions options = new HttpClientOptions().setConnectTimeout((int) TIMEOUT.toMillis());
    if (partner.ca() != null) {
      options.setTrustOptions(new PemTrustOptions().addCertValue(Buffer.buffer(partner.ca())));
    }
    client = vertx.createHttpClient(options, new PoolOptions().setHttp1MaxSize(connections));
  }

  Answer get(String path) {
    return send(new RequestOptions().setMethod(HttpMethod.GET), path, new byte[0]);
  }

  Answer post(String path, String token, byte[] json) {
    return send(
        new RequestOptions()
            .setMethod(HttpMethod.POST)
            .putHeader("Authorization", "Bearer " + token)
            .putHeader("Content-Type", "application/json"),
        path,
        json);
  }

  /** Refuses with 503 or 504 if there is no answer, and with 502 if it is too large. */
  private Answer send(RequestOptions options, String path, byte[] body) {
    CompletableFuture<Answer> answer = new CompletableFuture<>();
    Future<HttpClientRequest> request =
        client.request(
            options.setAbsoluteURI(partner.url() + path).setConnectTimeout(TIMEOUT.toMillis()));
    request
        .onFailure(answer::completeExceptionally)
        .onSuccess(
            open -> {
              open.response()
                  .onFailure(answer::completeExceptionally)
                  .onSuccess(response -> read(response, answer));
              open.end(Buffer.buffer(body));
            });
    try {
      return answer.get(TIMEOUT.toMillis(), TimeUnit.MILLISECONDS);
    } catch (TimeoutException e) {
      request.onSuccess(open -> open.connection().close());
      throw new Refusal(
          504, partner.domain() + " did not answer within " + TIMEOUT.toSeconds() + " s");
    } catch (ExecutionException e) {
      throw e.getCause() instanceof Refusal refusal
          ? refusal
          : Refusal.unavailable(
              "cannot reach "
                  + partner.domain()
                  + ": "
                  + Problems.describe(requireNonNullElse(e.getCause(), e)));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw Refusal.unavailable("the server is stopping");
    }
  }

  private void read(HttpClientResponse response, CompletableFuture<Answer> answer) {
    Buffer body = Buffer.buffer();
    response
        .exceptionHandler(answer::completeExceptionally)
        .handler(
            chunk -> {
              if (body.length() + chunk.length() > maxBytes) {
                answer.completeExceptionally(
                    new Refusal(
                        502, partner.domain() + " answered with more than " + maxBytes + " bytes"));
                response.request().connection().close();
              } else {
                body.appendBuffer(chunk);
              }
            })
        .endHandler(
            unused ->
                answer.complete(
                    new Answer(response.statusCode(), response.headers(), body.getBytes())));
  }

  /** Lets what is under way finish. */
  void close() {
    client.shutdown(TIMEOUT.toSeconds(), TimeUnit.SECONDS);
  }
}
