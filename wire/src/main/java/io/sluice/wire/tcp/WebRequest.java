package io.sluice.wire.tcp;

import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.DefaultHttpHeaders;
import io.netty.handler.codec.http.DefaultHttpRequest;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpDecoderConfig;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaderValues;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpMessage;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpRequestDecoder;
import io.netty.handler.codec.http.HttpResponseEncoder;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.util.concurrent.Future;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.wire.bus.WebEndpoint;
import io.sluice.wire.bus.WireLimits;
import io.sluice.wire.limit.ForwardedFor;
import io.sluice.wire.web.WebFile;
import io.sluice.wire.web.WebSite;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The one HTTP request of a connection to a web listener: for the wire, or for a file. */
@SuppressWarnings("FutureReturnValueIgnored") // A failed write closes the socket.
final class WebRequest extends SimpleChannelInboundHandler<Object> {
  private static final int MAX_HEADER_BYTES = 16 * 1024;

  /** A parsed header takes fifty times the bytes of the shortest one. */
  private static final int MAX_HEADERS = 100;

  /** What the listener does with the connection. It is given the X-Forwarded-For headers. */
  interface Admission {
    /** Adds the wire's handlers at the end of the pipeline. */
    void toWire(List<String> forwardedFor);

    /** Gives the budget for an answer, or nothing if it has closed the connection. */
    Optional<BufferBudget> toSite(List<String> forwardedFor);

    void drop(Failure why);
  }

  private final Channel channel;
  private final WireLimits limits;
  private final WebSite site;
  private final Admission admission;
  private @Nullable Future<?> deadline;
  private @Nullable HttpRequest request;
  private boolean answered;

  private WebRequest(Channel channel, WireLimits limits, WebSite site, Admission admission) {
    this.channel = channel;
    this.limits = limits;
    this.site = site;
    this.admission = admission;
  }

  static void read(Channel channel, WireLimits limits, WebSite site, Admission admission) {
    WebRequest handler = new WebRequest(channel, limits, site, admission);
    handler.dropAfter(limits.handshakeTime(), "no HTTP request came");
    channel.pipeline().addLast(new HttpResponseEncoder(), new BoundedDecoder(), handler);
  }

  @Override
  protected void channelRead0(ChannelHandlerContext context, Object part) {
    if (!answered && part instanceof HttpRequest head) {
      request = head;
      check(head);
    }
    if (!answered && request != null && part instanceof LastHttpContent) {
      String path = request.uri().split("\\?", 2)[0];
      if (path.equals("/" + WebEndpoint.WIRE)) {
        upgrade(request.headers());
      } else {
        serve(path, request);
      }
    }
  }

  @Override
  public void handlerRemoved(ChannelHandlerContext context) {
    cancelDeadline();
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    channel.close();
  }

  private void check(HttpRequest head) {
    if (head.decoderResult().isFailure()) {
      refuse(HttpResponseStatus.BAD_REQUEST, "This is no HTTP request, or its head is too long.");
    } else if (!List.of(HttpMethod.GET, HttpMethod.HEAD).contains(head.method())) {
      refuse(HttpResponseStatus.METHOD_NOT_ALLOWED, "Only GET and HEAD are served here.");
    } else if (HttpUtil.getContentLength(head, 0L) != 0
        || head.headers().contains(HttpHeaderNames.TRANSFER_ENCODING)) {
      refuse(HttpResponseStatus.BAD_REQUEST, "A request takes no body here.");
    }
  }

  private void upgrade(HttpHeaders asked) {
    String key = asked.get(HttpHeaderNames.SEC_WEBSOCKET_KEY);
    if (key == null
        || !asked.containsValue(HttpHeaderNames.UPGRADE, HttpHeaderValues.WEBSOCKET, true)
        || !WebSocketUpgrade.VERSION.equals(asked.get(HttpHeaderNames.SEC_WEBSOCKET_VERSION))) {
      refuse(
          HttpResponseStatus.UPGRADE_REQUIRED,
          "This path takes only a WebSocket. A proxy in front must pass on the Upgrade header.");
      return;
    }
    answered = true;
    FullHttpResponse response =
        new DefaultFullHttpResponse(HttpVersion.HTTP_1_1, HttpResponseStatus.SWITCHING_PROTOCOLS);
    response
        .headers()
        .set(HttpHeaderNames.CONNECTION, HttpHeaderValues.UPGRADE)
        .set(HttpHeaderNames.UPGRADE, HttpHeaderValues.WEBSOCKET)
        .set(HttpHeaderNames.SEC_WEBSOCKET_ACCEPT, WebSocketUpgrade.acceptanceOf(key));
    channel.writeAndFlush(response);
    if (channel.isActive()) {
      channel.pipeline().remove(this).remove(HttpResponseEncoder.class);
      admission.toWire(asked.getAll(ForwardedFor.HEADER));
      channel.pipeline().remove(BoundedDecoder.class);
    }
  }

  private void serve(String path, HttpRequest head) {
    stopReading();
    dropAfter(limits.frameTime(), "an HTTP answer was not read");
    admission
        .toSite(head.headers().getAll(ForwardedFor.HEADER))
        .ifPresent(
            budget ->
                site.get(path)
                    .whenCompleteAsync(
                        (file, error) -> {
                          if (error == null) {
                            answer(file, budget);
                          } else {
                            sendText(HttpResponseStatus.SERVICE_UNAVAILABLE, "Try again soon.");
                          }
                        },
                        channel.eventLoop()));
  }

  private void answer(Optional<WebFile> file, BufferBudget budget) {
    if (file.isEmpty()) {
      sendText(HttpResponseStatus.NOT_FOUND, "There is nothing at this path.");
    } else if (budget.resize(0, file.get().content().length)) {
      send(HttpResponseStatus.OK, file.get());
    } else {
      admission.drop(budget.spent());
    }
  }

  private void refuse(HttpResponseStatus status, String why) {
    stopReading();
    sendText(status, why);
  }

  private void stopReading() {
    answered = true;
    channel.config().setAutoRead(false);
    channel.pipeline().remove(BoundedDecoder.class);
  }

  private void sendText(HttpResponseStatus status, String text) {
    send(
        status,
        new WebFile(
            "text/plain; charset=utf-8",
            status.equals(HttpResponseStatus.METHOD_NOT_ALLOWED)
                ? Map.of("Allow", "GET, HEAD")
                : Map.of(),
            (text + "\n").getBytes(StandardCharsets.UTF_8)));
  }

  private void send(HttpResponseStatus status, WebFile file) {
    boolean headOnly = request != null && request.method().equals(HttpMethod.HEAD);
    FullHttpResponse response =
        new DefaultFullHttpResponse(
            HttpVersion.HTTP_1_1,
            status,
            headOnly ? Unpooled.EMPTY_BUFFER : Unpooled.wrappedBuffer(file.content()));
    file.headers().forEach(response.headers()::set);
    response
        .headers()
        .set(HttpHeaderNames.CONTENT_TYPE, file.type())
        .setInt(HttpHeaderNames.CONTENT_LENGTH, file.content().length)
        .set("X-Content-Type-Options", "nosniff")
        .set(HttpHeaderNames.CONNECTION, HttpHeaderValues.CLOSE);
    channel.writeAndFlush(response).addListener(ChannelFutureListener.CLOSE);
  }

  private void dropAfter(Duration patience, String why) {
    cancelDeadline();
    deadline =
        channel
            .eventLoop()
            .schedule(
                () -> admission.drop(Reason.TIMED_OUT.because(why)),
                patience.toMillis(),
                TimeUnit.MILLISECONDS);
  }

  private void cancelDeadline() {
    if (deadline != null) {
      deadline.cancel(false);
    }
  }

  private static final class BoundedDecoder extends HttpRequestDecoder {
    BoundedDecoder() {
      super(new HttpDecoderConfig().setMaxHeaderSize(MAX_HEADER_BYTES));
    }

    @Override
    protected HttpMessage createMessage(String[] firstLine) {
      return new DefaultHttpRequest(
          HttpVersion.valueOf(firstLine[2]),
          HttpMethod.valueOf(firstLine[0]),
          firstLine[1],
          new DefaultHttpHeaders() {
            @Override
            public HttpHeaders add(CharSequence name, Object value) {
              if (size() == MAX_HEADERS) {
                throw new IllegalArgumentException("too many headers");
              }
              return super.add(name, value);
            }
          });
    }
  }
}
