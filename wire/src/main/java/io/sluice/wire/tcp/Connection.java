package io.sluice.wire.tcp;

import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.DecoderException;
import io.netty.handler.timeout.IdleState;
import io.netty.handler.timeout.IdleStateEvent;
import io.netty.handler.timeout.IdleStateHandler;
import io.netty.util.concurrent.Future;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.value.Bytes32;
import io.sluice.wire.bus.WireLimits;
import io.sluice.wire.codec.Frame;
import io.sluice.wire.limit.FairShare;
import io.sluice.wire.limit.Subnet;
import java.io.IOException;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One socket, from its encryption to its end: deadlines, pings, and the Shutdown that says why it
 * ends. What the other frames mean is up to its {@link FrameHandler}.
 */
@SuppressWarnings("FutureReturnValueIgnored") // A failed write or close closes the socket.
final class Connection extends SimpleChannelInboundHandler<FrameReader.Received> {
  /** How long the peer has to read a Shutdown and close, before we do. */
  static final Duration LINGER = Duration.ofSeconds(2);

  private static final Logger LOG = LoggerFactory.getLogger(Connection.class);

  /** Called on the connection's thread. A {@link RefusedException} ends the connection. */
  interface FrameHandler {
    void onSecured(Bytes32 connectionHash);

    void onFrame(Frame frame, int bytes);

    /** Called once, and last. */
    void onEnded(Failure why);
  }

  private final Channel channel;
  private final Subnet source;
  private final WireLimits limits;
  private final BufferBudget budget;
  private final Encryption encryption;
  private final FrameReader reader;
  private final FrameWriter writer;
  private final FrameHandler handler;
  private @Nullable Future<?> deadline;
  private boolean secured;
  private boolean ended;

  Connection(
      Channel channel,
      Subnet source,
      Encryption encryption,
      WireLimits limits,
      FairShare buffers,
      Function<Connection, FrameHandler> handler) {
    this.channel = channel;
    this.source = source;
    this.limits = limits;
    this.budget = new BufferBudget(buffers, source, this::shutDown);
    this.encryption = encryption;
    this.reader = new FrameReader(limits, budget);
    this.writer = new FrameWriter(channel, limits.outboundBytes(), budget, this::shutDown);
    this.handler = handler.apply(this);
  }

  /** On the connection's thread. */
  void start(Duration handshakeTime) {
    encryption.addTo(channel.pipeline(), budget);
    channel.pipeline().addLast(reader, this);
    endAfter(
        handshakeTime,
        Reason.TIMED_OUT.because(
            "past the handshake time limit of " + handshakeTime.toMillis() + " ms"));
  }

  /** On the connection's thread: lifts the limits of the handshake, and watches for silence. */
  void authenticated() {
    cancelDeadline();
    reader.authenticated();
    long millis = limits.pingInterval().toMillis();
    // Ahead of the reader, so that a large frame on a slow link counts as life.
    channel
        .pipeline()
        .addBefore(
            channel.pipeline().context(reader).name(),
            null,
            new IdleStateHandler(millis, millis, 0, TimeUnit.MILLISECONDS));
  }

  Subnet source() {
    return source;
  }

  void execute(Runnable task) {
    channel.eventLoop().execute(task);
  }

  void send(Frame frame) {
    writer.write(frame);
  }

  /** Tells the peer why, and ends the connection. */
  void shutDown(Failure why) {
    execute(() -> end(why, true));
  }

  /** Leaves it to the peer to end the connection, unless it takes too long. */
  void shutDownLater(Failure why) {
    execute(() -> endAfter(limits.handshakeTime(), why));
  }

  static String describe(Throwable cause) {
    return Objects.requireNonNullElse(cause.getMessage(), "the connection was closed");
  }

  @Override
  protected void channelRead0(ChannelHandlerContext context, FrameReader.Received received) {
    if (ended) {
      return;
    }
    if (received.frame() instanceof Frame.Shutdown shutdown) {
      Failure why = shutdown.failure();
      end(why.reason().because("the peer said: " + why.detail()), false);
    } else {
      handler.onFrame(received.frame(), received.bytes());
    }
  }

  @Override
  public void userEventTriggered(ChannelHandlerContext context, Object event) {
    if (ended) {
      return;
    }
    if (event instanceof Encryption.Secured done) {
      secured = true;
      handler.onSecured(done.hash());
    } else if (event instanceof IdleStateEvent idle) {
      if (idle.state() == IdleState.READER_IDLE && !idle.isFirst()) {
        end(Reason.TIMED_OUT.because("no answer to a ping"), true);
      } else {
        send(new Frame.Ping());
      }
    }
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    Throwable root =
        cause instanceof DecoderException && cause.getCause() != null ? cause.getCause() : cause;
    if (root instanceof RefusedException refused) {
      end(refused.failure(), true);
    } else if (root instanceof SSLException) {
      // The message can hold a dump of the bytes received.
      end(Reason.PEER_UNREACHABLE.because("the other end does not speak TLS 1.3 with us"), false);
    } else if (root instanceof IOException) {
      end(Reason.PEER_UNREACHABLE.because(describe(root)), false);
    } else {
      LOG.error("The connection with {} failed", channel.remoteAddress(), root);
      end(Reason.UNSPECIFIED.because("an internal error"), true);
    }
  }

  @Override
  public void channelUnregistered(ChannelHandlerContext context) {
    // Unlike channelInactive, this also comes for a socket that never connected.
    end(Reason.PEER_UNREACHABLE.because("the connection was closed"), false);
    cancelDeadline();
    budget.close();
  }

  private void endAfter(Duration delay, Failure why) {
    if (!ended) {
      setDeadline(delay, () -> end(why, true));
    }
  }

  private void end(Failure why, boolean tellPeer) {
    if (ended) {
      return;
    }
    ended = true;
    reader.discardInput();
    LOG.debug("The connection with {} ends: {}", channel.remoteAddress(), why);
    handler.onEnded(why);
    if (tellPeer && channel.isActive() && secured) {
      writer.writeLast(new Frame.Shutdown(why));
      setDeadline(LINGER, channel::close);
    } else {
      cancelDeadline();
      channel.close();
    }
  }

  private void setDeadline(Duration delay, Runnable action) {
    cancelDeadline();
    deadline = channel.eventLoop().schedule(action, delay.toMillis(), TimeUnit.MILLISECONDS);
  }

  private void cancelDeadline() {
    if (deadline != null) {
      deadline.cancel(false);
    }
  }
}
