package io.sluice.hub.chain.rpc;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.http.HttpResponse;
import java.net.http.HttpTimeoutException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Flow;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/**
 * The body of an HTTP response, read within a size and a time. The JDK's client has no limit on the
 * size, and its time-out ends with the headers.
 */
final class LimitedBody implements HttpResponse.BodySubscriber<LimitedBody> {
  private final int maxBytes;
  private final ByteArrayOutputStream received = new ByteArrayOutputStream();
  private final CompletableFuture<byte[]> result = new CompletableFuture<>();

  LimitedBody(int maxBytes) {
    this.maxBytes = maxBytes;
  }

  /** A body that reaches the limit is cut off there. */
  byte[] await(long timeoutNanos) throws IOException, InterruptedException {
    try {
      return result.get(timeoutNanos, TimeUnit.NANOSECONDS);
    } catch (TimeoutException e) {
      throw new HttpTimeoutException("the body came too slowly");
    } catch (ExecutionException e) {
      throw new IOException("the answer broke off", e);
    } finally {
      result.cancel(false);
    }
  }

  @Override
  public CompletionStage<LimitedBody> getBody() {
    return CompletableFuture.completedFuture(this);
  }

  @Override
  @SuppressWarnings("FutureReturnValueIgnored") // The outcome goes to await.
  public void onSubscribe(Flow.Subscription subscription) {
    result.whenComplete(
        (body, error) -> {
          if (error != null || body.length == maxBytes) {
            subscription.cancel(); // Closes the connection.
          }
        });
    subscription.request(Long.MAX_VALUE);
  }

  @Override
  public void onNext(List<ByteBuffer> buffers) {
    for (ByteBuffer buffer : buffers) {
      byte[] part = new byte[Math.min(buffer.remaining(), maxBytes - received.size())];
      buffer.get(part);
      received.writeBytes(part);
    }
    if (received.size() == maxBytes) {
      onComplete();
    }
  }

  @Override
  public void onError(Throwable error) {
    result.completeExceptionally(error);
  }

  @Override
  public void onComplete() {
    if (!result.isDone()) {
      result.complete(received.toByteArray());
    }
  }
}
