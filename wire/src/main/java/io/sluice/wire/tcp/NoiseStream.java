package io.sluice.wire.tcp;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelDuplexHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPromise;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.value.Bytes32;
import io.sluice.wire.noise.NoiseCipher;
import io.sluice.wire.noise.NoiseHandshake;
import java.nio.charset.StandardCharsets;
import java.security.SecureRandom;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Turns Noise messages, each an array, into a stream of plain bytes, and back. */
@SuppressWarnings("FutureReturnValueIgnored") // A failed write closes the socket.
final class NoiseStream extends ChannelDuplexHandler {
  /** The event on which a dialer begins: the WebSocket is open. */
  record Upgraded() {}

  /** As much as a TLS record, since the other end can use none of it before it has all. */
  private static final int CHUNK_BYTES = 16 * 1024;

  private static final byte[] PROLOGUE = "sluice".getBytes(StandardCharsets.US_ASCII);
  private static final byte[] NO_PAYLOAD = {};
  private static final SecureRandom RANDOM = new SecureRandom();

  /** Null at a listener. */
  private @Nullable NoiseHandshake initiated;

  private NoiseHandshake.@Nullable Keys keys;
  private boolean failed;

  @Override
  public void userEventTriggered(ChannelHandlerContext context, Object event) {
    if (event instanceof Upgraded) {
      initiated = newHandshake();
      context.writeAndFlush(initiated.initiate(NO_PAYLOAD));
    } else {
      context.fireUserEventTriggered(event);
    }
  }

  @Override
  public void channelRead(ChannelHandlerContext context, Object received) {
    if (failed) {
      return;
    }
    byte[] message = (byte[]) received;
    if (keys == null) {
      keys = agree(context, message);
      initiated = null;
      context.fireUserEventTriggered(new Encryption.Secured(keys.hash()));
      return;
    }
    byte[] plain = keys.receiving().decrypt(message);
    if (plain.length == 0) {
      // No limit on frames or their bytes would see it.
      throw Reason.MALFORMED_MESSAGE.exception("a Noise message is empty");
    }
    context.fireChannelRead(Unpooled.wrappedBuffer(plain));
  }

  /** What has been read already still comes, and each message could cost a key exchange. */
  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    failed = true;
    context.fireExceptionCaught(cause);
  }

  @Override
  public void write(ChannelHandlerContext context, Object message, ChannelPromise promise) {
    ByteBuf plain = (ByteBuf) message;
    try {
      NoiseCipher cipher = Objects.requireNonNull(keys).sending();
      do {
        byte[] chunk = new byte[Math.min(plain.readableBytes(), CHUNK_BYTES)];
        plain.readBytes(chunk);
        context.write(cipher.encrypt(chunk), plain.isReadable() ? context.newPromise() : promise);
      } while (plain.isReadable());
    } finally {
      plain.release();
    }
  }

  private NoiseHandshake.Keys agree(ChannelHandlerContext context, byte[] message) {
    // With no payload, the handshake hash is that of 48 bytes. No certificate is so short, so a
    // proof for this transport is never one for TLS, nor the other way round.
    int expected = NoiseHandshake.KEY_BYTES + (initiated == null ? 0 : NoiseCipher.TAG_BYTES);
    if (message.length != expected) {
      throw Reason.MALFORMED_MESSAGE.exception(
          "the Noise handshake expects %d bytes, not %d".formatted(expected, message.length));
    }
    if (initiated != null) {
      return initiated.finish(message);
    }
    NoiseHandshake.Response response = newHandshake().respond(message, NO_PAYLOAD);
    context.writeAndFlush(response.message());
    return response.keys();
  }

  private static NoiseHandshake newHandshake() {
    return new NoiseHandshake(PROLOGUE, Bytes32.random(RANDOM));
  }
}
