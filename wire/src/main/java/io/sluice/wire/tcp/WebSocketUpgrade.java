package io.sluice.wire.tcp;

import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.http.DefaultFullHttpRequest;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaderValues;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpRequestEncoder;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpResponseDecoder;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.LastHttpContent;
import io.sluice.protocol.failure.Reason;
import io.sluice.wire.bus.WebEndpoint;
import io.sluice.wire.bus.WireLimits;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.security.SecureRandom;
import java.util.Base64;

/**
 * A dialer's request for a WebSocket (RFC 6455, section 4.1). Netty's handshakers would put in a
 * decoder whose buffer no budget sees.
 */
@SuppressWarnings("FutureReturnValueIgnored") // A failed write closes the socket.
final class WebSocketUpgrade extends SimpleChannelInboundHandler<HttpObject> {
  static final String VERSION = "13";

  private static final String KEY_SUFFIX = "258EAFA5-E914-47DA-95CA-C5AB0DC85B11";
  private static final int KEY_BYTES = 16;
  private static final SecureRandom RANDOM = new SecureRandom();

  private final WebEndpoint endpoint;
  private final String key;
  private boolean accepted;

  private WebSocketUpgrade(WebEndpoint endpoint) {
    this.endpoint = endpoint;
    byte[] nonce = new byte[KEY_BYTES];
    RANDOM.nextBytes(nonce);
    this.key = Base64.getEncoder().encodeToString(nonce);
  }

  /** All of a dialer's handlers below its frames. */
  static Encryption to(WebEndpoint endpoint, WireLimits limits) {
    return (pipeline, budget) -> {
      if (endpoint.tls()) {
        pipeline.addLast(Tls.toProxy(pipeline.channel().alloc(), endpoint));
      }
      pipeline.addLast(
          new HttpRequestEncoder(), new HttpResponseDecoder(), new WebSocketUpgrade(endpoint));
      WebSocketMessages.withNoise(limits, true).addTo(pipeline, budget);
    };
  }

  /** What a listener answers to a dialer's key. */
  static String acceptanceOf(String key) {
    try {
      byte[] text = (key + KEY_SUFFIX).getBytes(StandardCharsets.US_ASCII);
      return Base64.getEncoder().encodeToString(MessageDigest.getInstance("SHA-1").digest(text));
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every Java runtime has SHA-1", e);
    }
  }

  @Override
  public void channelActive(ChannelHandlerContext context) {
    HttpRequest request =
        new DefaultFullHttpRequest(HttpVersion.HTTP_1_1, HttpMethod.GET, endpoint.wirePath());
    request
        .headers()
        .set(HttpHeaderNames.HOST, endpoint.authority())
        .set(HttpHeaderNames.CONNECTION, HttpHeaderValues.UPGRADE)
        .set(HttpHeaderNames.UPGRADE, HttpHeaderValues.WEBSOCKET)
        .set(HttpHeaderNames.SEC_WEBSOCKET_VERSION, VERSION)
        .set(HttpHeaderNames.SEC_WEBSOCKET_KEY, key);
    context.writeAndFlush(request);
    context.fireChannelActive();
  }

  @Override
  protected void channelRead0(ChannelHandlerContext context, HttpObject part) {
    if (part instanceof HttpResponse response) {
      check(response);
      accepted = true;
    }
    if (accepted && part instanceof LastHttpContent) {
      context.pipeline().remove(HttpRequestEncoder.class);
      context.fireUserEventTriggered(new NoiseStream.Upgraded());
      context.pipeline().remove(this).remove(HttpResponseDecoder.class);
    }
  }

  private void check(HttpResponse response) {
    if (response.decoderResult().isFailure()) {
      throw Reason.PEER_UNREACHABLE.exception("the other end does not speak HTTP");
    }
    if (!response.status().equals(HttpResponseStatus.SWITCHING_PROTOCOLS)
        || !acceptanceOf(key)
            .equals(response.headers().get(HttpHeaderNames.SEC_WEBSOCKET_ACCEPT))) {
      throw Reason.PEER_UNREACHABLE.exception(
          "the answer for %s is HTTP %d, and no WebSocket"
              .formatted(endpoint.wirePath(), response.status().code()));
    }
  }
}
