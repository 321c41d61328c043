package io.sluice.hub.buyproxy;

import io.sluice.hub.buyer.Buyer;
import io.sluice.hub.forward.AnswerWatcher;
import io.sluice.hub.forward.Forwarding;
import io.sluice.hub.forward.UpstreamAnswer;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandler;
import java.net.http.HttpResponse.BodySubscriber;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Flow;
import org.eclipse.jetty.io.Content;
import org.eclipse.jetty.util.Callback;
import org.jspecify.annotations.Nullable;

/**
 * A local program's request, as the buyer sends it. The buyer knows only its method and URL, and
 * has this in place of its body. Each try goes out with the program's own headers and body, and
 * with the headers that the buyer adds. One thread runs all of them.
 */
final class ProxiedRequest implements HttpRequest.BodyPublisher {
  private static final int MOST_DISCARDED_BYTES = 64 << 10;

  /** The client's speed decides when parts come, and the buyer only watches them. */
  private static final Flow.Subscription NO_CONTROL =
      new Flow.Subscription() {
        @Override
        public void request(long count) {}

        @Override
        public void cancel() {}
      };

  private final Forwarding forwarding;
  private final String target;
  private boolean wanted;
  private @Nullable Delivery delivery;

  ProxiedRequest(Forwarding forwarding, String target) {
    this.forwarding = forwarding;
    this.target = target;
  }

  /** Lets the buyer get an answer, and streams that to the program. */
  void buyAndDeliver(Buyer buyer, String method, URI url) throws IOException, InterruptedException {
    try {
      buyer.send(
          HttpRequest.newBuilder(url).method(method, this).build(),
          head -> {
            wanted = true;
            return new Unread();
          });
    } catch (IOException | InterruptedException | RuntimeException e) {
      dropDelivery();
      throw e;
    }
    if (delivery == null) {
      throw new IOException("the buyer has kept no answer");
    }
    forwarding.copyHead(delivery.answer());
    forwarding.deliver(delivery.answer(), delivery);
  }

  <T> HttpResponse<T> sendAs(HttpRequest request, BodyHandler<T> handler)
      throws IOException, InterruptedException {
    dropDelivery();
    UpstreamAnswer answer =
        await(
            forwarding.send(
                target, "all", headers -> request.headers().map().forEach(headers::put)));
    ProxiedResponse.Head head = ProxiedResponse.Head.of(answer);
    wanted = false;
    BodySubscriber<T> subscriber = handler.apply(head);
    subscriber.onSubscribe(NO_CONTROL);
    if (wanted) {
      delivery = new Delivery(answer, subscriber);
    } else {
      discard(answer);
      subscriber.onComplete();
    }
    return new ProxiedResponse<>(request, head, await(subscriber.getBody().toCompletableFuture()));
  }

  @Override
  public long contentLength() {
    return -1;
  }

  @Override
  public void subscribe(Flow.Subscriber<? super ByteBuffer> subscriber) {
    throw new IllegalStateException("only the proxy's transport sends this request");
  }

  private void dropDelivery() {
    if (delivery != null) {
      delivery.answer().drop();
      delivery.buyer().onError(new IOException("the answer was not delivered"));
      delivery = null;
    }
  }

  /** Reading a 402 to its end keeps the connection for the next try. */
  private static void discard(UpstreamAnswer answer) {
    try (InputStream body = Content.Source.asInputStream(answer.body())) {
      body.readNBytes(MOST_DISCARDED_BYTES);
    } catch (IOException brokeOff) {
      // Its head is all that counts.
    } finally {
      answer.drop();
    }
  }

  private static <T> T await(CompletableFuture<T> future) throws IOException, InterruptedException {
    try {
      return future.get();
    } catch (ExecutionException e) {
      throw new IOException(e.getCause());
    }
  }

  /** Its body is there at once, so the buyer returns before the bytes have come. */
  private static final class Unread implements BodySubscriber<Boolean> {
    @Override
    public CompletionStage<Boolean> getBody() {
      return CompletableFuture.completedFuture(true);
    }

    @Override
    public void onSubscribe(Flow.Subscription subscription) {}

    @Override
    public void onNext(List<ByteBuffer> bytes) {}

    @Override
    public void onError(Throwable error) {}

    @Override
    public void onComplete() {}
  }

  /** Shows the buyer the body that the program gets, so that it knows whether all of it came. */
  private record Delivery(UpstreamAnswer answer, BodySubscriber<?> buyer) implements AnswerWatcher {
    @Override
    public void write(boolean last, ByteBuffer bytes, Content.Sink client, Callback done) {
      buyer.onNext(List.of(bytes.asReadOnlyBuffer()));
      client.write(last, bytes, done);
    }

    @Override
    public CompletableFuture<Void> onEnd(End end) {
      if (end == End.WHOLE) {
        buyer.onComplete();
      } else {
        buyer.onError(new IOException("the answer broke off"));
      }
      return CompletableFuture.completedFuture(null);
    }
  }
}
