package dev.muster.client.internal;

import java.net.http.HttpResponse;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Flow.Subscription;
import java.util.concurrent.TimeUnit;

/** A whole response body, within a time. A request's own timeout ends with the headers. */
record TimedBody(HttpResponse.BodySubscriber<byte[]> bytes, Duration limit)
    implements HttpResponse.BodySubscriber<byte[]> {
  TimedBody(Duration limit) {
    this(HttpResponse.BodySubscribers.ofByteArray(), limit);
  }

  @Override
  public CompletionStage<byte[]> getBody() {
    return bytes.getBody().toCompletableFuture().orTimeout(limit.toMillis(), TimeUnit.MILLISECONDS);
  }

  @Override
  public void onSubscribe(Subscription subscription) {
    bytes.onSubscribe(subscription);
  }

  @Override
  public void onNext(List<ByteBuffer> part) {
    bytes.onNext(part);
  }

  @Override
  public void onError(Throwable cause) {
    bytes.onError(cause);
  }

  @Override
  public void onComplete() {
    bytes.onComplete();
  }
}
