package io.sluice.hub.buyer;

import java.net.http.HttpResponse.BodySubscriber;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Flow;

/**
 * Passes a response's body on, and tells whether all of it came. A streamed body can break off
 * after the call has returned.
 */
record WatchedBody<T>(BodySubscriber<T> body, CompletableFuture<Boolean> isWhole)
    implements BodySubscriber<T> {
  @Override
  public CompletionStage<T> getBody() {
    return body.getBody();
  }

  @Override
  public void onSubscribe(Flow.Subscription subscription) {
    body.onSubscribe(
        new Flow.Subscription() {
          @Override
          public void request(long count) {
            subscription.request(count);
          }

          @Override
          public void cancel() {
            isWhole.complete(false);
            subscription.cancel();
          }
        });
  }

  @Override
  public void onNext(List<ByteBuffer> bytes) {
    body.onNext(bytes);
  }

  @Override
  public void onError(Throwable error) {
    isWhole.complete(false);
    body.onError(error);
  }

  @Override
  public void onComplete() {
    isWhole.complete(true);
    body.onComplete();
  }
}
