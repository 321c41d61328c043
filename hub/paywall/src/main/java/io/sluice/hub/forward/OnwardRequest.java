package io.sluice.hub.forward;

import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.eclipse.jetty.client.HttpUpgrader;
import org.eclipse.jetty.client.ProcessingProtocolHandler;
import org.eclipse.jetty.client.Request;
import org.eclipse.jetty.client.Response;
import org.eclipse.jetty.client.transport.HttpConversation;
import org.eclipse.jetty.client.transport.HttpExchange;
import org.eclipse.jetty.client.transport.HttpRequest;
import org.eclipse.jetty.http.HttpFields;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.http.HttpStatus;
import org.eclipse.jetty.io.EndPoint;
import org.eclipse.jetty.util.Callback;
import org.jspecify.annotations.Nullable;

/**
 * One try at sending a request to the upstream. It keeps its own method and target, since Jetty
 * would parse and respell them.
 */
final class OnwardRequest extends HttpRequest {
  /** Some servers ignore {@code Expect}, so clients send the body after about this long. */
  private static final Duration WAIT_FOR_CONTINUE = Duration.ofSeconds(1);

  private static final Duration BETWEEN_LOOKS = Duration.ofMillis(250);

  private final Upstream upstream;
  private final String verb;
  private final String rawPath;
  private final @Nullable String rawQuery;
  private final InterimListener interims;
  private final CompletableFuture<UpstreamAnswer> answer = new CompletableFuture<>();
  private final CompletableFuture<@Nullable Void> ended = new CompletableFuture<>();
  private volatile boolean bodyMayGo;
  private volatile int interimStatus;

  /** Hears of each answer with a status of 102 to 199. */
  interface InterimListener {
    void onInterim(int status, HttpFields headers);
  }

  /** Takes every interim answer, where Jetty has a handler for each of three. */
  static final class InterimAnswers extends ProcessingProtocolHandler {
    @Override
    public boolean accept(Request request, Response response) {
      ((OnwardRequest) request).interimStatus = response.getStatus();
      return HttpStatus.isInterim(response.getStatus());
    }

    @Override
    protected void onProcessing(Request request, HttpFields headers) {
      OnwardRequest onward = (OnwardRequest) request;
      if (onward.interimStatus == HttpStatus.CONTINUE_100) {
        onward.sendBody();
      } else {
        onward.interims.onInterim(onward.interimStatus, headers);
      }
    }
  }

  OnwardRequest(Upstream upstream, String method, String target, InterimListener interims) {
    super(upstream.client(), new HttpConversation(), upstream.url());
    int mark = target.indexOf('?');
    this.upstream = upstream;
    this.verb = method;
    this.rawPath = upstream.url().getRawPath() + (mark < 0 ? target : target.substring(0, mark));
    this.rawQuery = mark < 0 ? null : target.substring(mark + 1);
    this.interims = interims;
  }

  @Override
  public String getMethod() {
    return verb;
  }

  @Override
  public String getPath() {
    return rawPath;
  }

  @Override
  public @Nullable String getQuery() {
    return rawQuery;
  }

  @Override
  public URI getURI() {
    return upstream.url();
  }

  void askForWebSocket() {
    headers(HopHeaders::addWebSocket);
    attribute(HttpUpgrader.Factory.class.getName(), (HttpUpgrader.Factory) any -> new Upgrade());
  }

  /** Sends it. The future is complete once the answer's head has come. */
  CompletableFuture<UpstreamAnswer> start() {
    if (getHeaders().contains(HttpHeader.EXPECT)) {
      onRequestCommit(sent -> upstream.scheduler().after(WAIT_FOR_CONTINUE, this::lookForBody));
    }
    onResponseContentSource(
        (head, body) -> {
          if (head.getStatus() == HttpStatus.SWITCHING_PROTOCOLS_101) {
            cancel(new IOException("it switched to a protocol that was not asked for"));
          } else {
            answer.complete(new UpstreamAnswer(this, head, new UpstreamBody(body)));
          }
        });
    send(
        result -> {
          if (!answer.isDone()) {
            answer.completeExceptionally(
                result.isFailed() ? result.getFailure() : new IOException("it gave no head"));
          }
          ended.complete(null);
        });
    return answer;
  }

  /** Complete once the request has been sent whole and its answer read, or either has failed. */
  CompletableFuture<@Nullable Void> ended() {
    return ended;
  }

  /** Closes its connection, unless it has ended. */
  void cancel(Throwable why) {
    if (!ended.isDone()) {
      upstream.scheduler().background().watch("aborting a request", abort(why));
    }
  }

  /**
   * Only the client may give up waiting for status 100. To ask it for its body would tell it that a
   * service which is merely slow has agreed.
   */
  private void lookForBody() {
    if (!bodyMayGo && !answer.isDone() && getBody() instanceof IncomingBody.Reader body) {
      if (body.hasInput()) {
        sendBody();
      } else {
        upstream.scheduler().after(BETWEEN_LOOKS, this::lookForBody);
      }
    }
  }

  /** The timer and a 100 can come at once, and Jetty must hear of only one. */
  private synchronized void sendBody() {
    bodyMayGo = true;
    HttpExchange exchange = getConversation().getExchanges().peekLast();
    if (exchange != null && !ended.isDone()) {
      exchange.proceed(null, null);
    }
  }

  private final class Upgrade implements HttpUpgrader {
    @Override
    public void prepare(Request request) {}

    @Override
    public void upgrade(Response head, EndPoint socket, Callback done) {
      if (!HopHeaders.nameWebSocket(head.getHeaders())) {
        socket.close();
        done.failed(new IOException("it switched to a protocol that was not asked for"));
        return;
      }
      RawConnection connection =
          new RawConnection(socket, upstream.client().getExecutor(), () -> {});
      socket.upgrade(connection);
      done.succeeded();
      ended.complete(null);
      if (!answer.complete(new UpstreamAnswer(OnwardRequest.this, head, connection))) {
        socket.close();
      }
    }
  }
}
