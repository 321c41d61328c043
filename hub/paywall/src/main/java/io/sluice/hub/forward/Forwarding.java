package io.sluice.hub.forward;

import io.sluice.hub.forward.AnswerWatcher.End;
import io.sluice.hub.http.Client;
import io.sluice.hub.http.HttpRefusal;
import io.sluice.hub.time.Faults;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import org.eclipse.jetty.http.HttpField;
import org.eclipse.jetty.http.HttpFields;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.http.HttpMethod;
import org.eclipse.jetty.http.HttpStatus;
import org.eclipse.jetty.http.HttpVersion;
import org.eclipse.jetty.io.Content;
import org.eclipse.jetty.io.EofException;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.util.BufferUtil;
import org.eclipse.jetty.util.Callback;
import org.jspecify.annotations.Nullable;

/**
 * One client's request on its way through a proxy. The proxy {@linkplain #send sends} it on, and
 * then ends it with {@link #deliver}, {@link #answerFailure} or {@link #answerItself}. Bodies are
 * streamed both ways at once.
 */
public final class Forwarding {
  private static final int MOST_INTERIM_ANSWERS = 1_000;

  private final Upstream upstream;
  private final Rules rules;
  private final Request request;
  private final Response response;
  private final Callback done;
  private final @Nullable IncomingBody body;
  private volatile @Nullable OnwardRequest onward;
  private volatile boolean reachedUpstream;

  // Interim answers come one at a time, and before the last.
  private volatile CompletableFuture<Void> interimsWritten =
      CompletableFuture.completedFuture(null);
  private int interims;

  /**
   * What differs between the proxies.
   *
   * @param withheld the headers and trailers that the upstream never gets, by their names in lower
   *     case
   * @param location turns the upstream's {@code Location} into one that leads through the proxy
   * @param repeatable whether a request may be sent again, for which its body is recorded
   */
  public record Rules(
      Predicate<String> withheld, UnaryOperator<String> location, boolean repeatable) {}

  public Forwarding(
      Upstream upstream, Rules rules, Request request, Response response, Callback done) {
    this.upstream = upstream;
    this.rules = rules;
    this.request = request;
    this.response = response;
    this.done = done;
    IncomingBody incoming =
        request.getLength() > 0 || isChunked(request.getHeaders())
            ? new IncomingBody(request, rules.repeatable())
            : null;
    this.body = incoming;
    // Jetty can also end a request by itself.
    Request.addCompletionListener(
        request,
        failure -> {
          if (failure != null) {
            cancel();
          }
          if (incoming != null) {
            incoming.release();
          }
        });
  }

  /**
   * Sends the request, and gives the answer once its head has come.
   *
   * @param target the path below the upstream's, and the query, in ASCII
   * @param pool requests with another name here use other connections, and another queue
   * @param edit adds the proxy's own headers
   */
  public CompletableFuture<UpstreamAnswer> send(
      String target, String pool, Consumer<HttpFields.Mutable> edit) {
    OnwardRequest next = new OnwardRequest(upstream, request.getMethod(), target, this::onInterim);
    next.tag(pool).onRequestBegin(begun -> reachedUpstream = true);
    next.headers(
        headers -> {
          HopHeaders.copyAllOthers(request.getHeaders(), headers);
          withhold(headers).put(HttpHeader.HOST, upstream.url().getRawAuthority());
          if (request.getHeaders().contains(HttpHeader.TE, "trailers")) {
            headers.put(HttpHeader.TE, "trailers").add(HttpHeader.CONNECTION, "TE");
          }
          if (body == null) {
            headers.remove(HttpHeader.EXPECT);
          }
          edit.accept(headers);
        });
    IncomingBody content = body;
    if (content != null) {
      next.body(content.newReader());
      if (isChunked(request.getHeaders())) {
        next.trailersSupplier(() -> withhold(HttpFields.build(content.trailers())));
      }
    } else if (HopHeaders.nameWebSocket(request.getHeaders())) {
      next.askForWebSocket();
    }
    onward = next;
    return next.start().thenCompose(answer -> interimsWritten.thenApply(written -> answer));
  }

  /** Gives up the request to the upstream, which makes what waits for it fail. */
  public void cancel() {
    OnwardRequest sent = onward;
    if (sent != null) {
      sent.cancel(new EofException("the client has left"));
    }
  }

  public boolean hasReachedUpstream() {
    return reachedUpstream;
  }

  /** By what was read from the client: an upstream can answer before our write is seen to end. */
  public boolean hasWholeRequest() {
    return body == null || body.isWhole();
  }

  /** Whether the proxy is ending the connection, for the client's fault or to make room. */
  public boolean isClientRefused() {
    return Client.of(request).refusal().isPresent();
  }

  /** Copies the answer's status and headers, which the caller may then change. */
  public HttpFields.Mutable copyHead(UpstreamAnswer answer) {
    response.setStatus(answer.status());
    HttpFields.Mutable headers = response.getHeaders();
    HopHeaders.copyAllOthers(answer.headers(), headers);
    String location = headers.get(HttpHeader.LOCATION);
    if (location != null) {
      headers.put(HttpHeader.LOCATION, rules.location().apply(location));
    }
    return headers;
  }

  /** Sends the head that {@link #copyHead} has made, and the body. */
  public void deliver(UpstreamAnswer answer, AnswerWatcher watcher) {
    upstream.outages().onSuccess();
    if (answer.body() instanceof RawConnection socket) {
      new WebSocketTunnel(request, socket, watcher, upstream.scheduler())
          .open(request, response, done);
      return;
    }
    long length = response.getHeaders().getLongField(HttpHeader.CONTENT_LENGTH);
    Content.Sink sink = response;
    if (HttpMethod.HEAD.is(request.getMethod()) || HttpStatus.hasNoBody(answer.status())) {
      // With the last write Jetty would state a length of zero where the upstream gave none.
      sink =
          (last, none, written) ->
              response.write(
                  false,
                  BufferUtil.EMPTY_BUFFER,
                  last
                      ? Callback.from(() -> response.write(true, none, written), written::failed)
                      : written);
    } else if (isChunked(answer.headers())) {
      response.setTrailersSupplier(() -> trailersOf(answer, watcher));
    }
    if (isRefusedEarly(answer)) {
      response.getHeaders().put(HttpFields.CONNECTION_CLOSE);
    }
    new BodyCopy(
            answer.body(),
            length,
            sink,
            watcher,
            (end, failure) -> watch(watcher.onEnd(end).thenRun(() -> finish(answer, end, failure))))
        .start();
  }

  /** Says why the upstream gave no answer. Headers that the caller has set stay. */
  public void answerFailure(Throwable error) {
    Throwable failure = Faults.causeOf(error);
    Client client = Client.of(request);
    Optional<HttpRefusal> clientsFault = client.refusal();
    if (clientsFault.isPresent()) {
      answerItself(clientsFault.get().getCode(), clientsFault.get().getReason());
      return;
    }
    if (client.isOpen()) {
      upstream.outages().onFailure(failure.getClass().getSimpleName());
    }
    answerItself(
        failure instanceof TimeoutException
            ? HttpStatus.GATEWAY_TIMEOUT_504
            : HttpStatus.BAD_GATEWAY_502,
        "the service gave no answer");
  }

  public void answerItself(int status, String why) {
    if (body != null) {
      body.abandon();
    }
    if (status == HttpStatus.SERVICE_UNAVAILABLE_503) {
      response.getHeaders().put(HttpHeader.RETRY_AFTER, 1);
    }
    interimsWritten
        .thenRun(() -> new ErrorBody(why).send(response, status, done))
        .exceptionally(this::abort);
  }

  /** Ends the request after a fault of the proxy's own. */
  public @Nullable Void abort(Throwable fault) {
    cancel();
    done.failed(Faults.causeOf(fault));
    return null;
  }

  private void finish(UpstreamAnswer answer, End end, @Nullable Throwable failure) {
    IncomingBody rest = body;
    if (failure != null) {
      answer.drop();
      done.failed(new EofException(failure));
    } else if (rest == null || !rest.hasBegun()) {
      if (rest != null || end == End.CUT) {
        answer.drop();
      }
      done.succeeded();
    } else {
      if (end == End.CUT || isRefusedEarly(answer)) {
        answer.drop();
      }
      // A service may answer first and read on. What it leaves is read here, since closing a socket
      // with unread input can destroy the answer.
      watch(
          answer
              .request()
              .ended()
              .thenRun(
                  () ->
                      Content.Source.consumeAll(rest.newReader(), Callback.from(done::succeeded))));
    }
  }

  private boolean isRefusedEarly(UpstreamAnswer answer) {
    return answer.status() >= HttpStatus.MULTIPLE_CHOICES_300 && !hasWholeRequest();
  }

  private void onInterim(int status, HttpFields headers) {
    if (request.getConnectionMetaData().getHttpVersion() == HttpVersion.HTTP_1_1
        && ++interims <= MOST_INTERIM_ANSWERS) {
      interimsWritten =
          interimsWritten
              .thenCompose(earlier -> response.writeInterim(status, headers))
              // The write of the last answer then fails too.
              .exceptionally(clientLeft -> null);
    }
  }

  private HttpFields.Mutable withhold(HttpFields.Mutable fields) {
    for (var each = fields.listIterator(); each.hasNext(); ) {
      if (rules.withheld().test(each.next().getLowerCaseName())) {
        each.remove();
      }
    }
    return fields;
  }

  private static HttpFields trailersOf(UpstreamAnswer answer, AnswerWatcher watcher) {
    return HttpFields.from(
        answer.trailers().stream()
            .filter(field -> watcher.passesTrailer(field.getName()))
            .toArray(HttpField[]::new));
  }

  private static boolean isChunked(HttpFields headers) {
    return headers.contains(HttpHeader.TRANSFER_ENCODING);
  }

  private void watch(CompletableFuture<?> step) {
    step.exceptionally(
        fault -> {
          abort(fault);
          return null;
        });
  }
}
