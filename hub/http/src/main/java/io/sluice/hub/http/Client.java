package io.sluice.hub.http;

import io.sluice.wire.limit.FairShare;
import io.sluice.wire.limit.FairShare.Yields;
import io.sluice.wire.limit.Subnet;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.SocketChannel;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.http.HttpStatus;
import org.eclipse.jetty.io.ManagedSelector;
import org.eclipse.jetty.server.Connector;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.internal.HttpConnection;
import org.jspecify.annotations.Nullable;

/**
 * One connection: whose it is, how much memory it holds, and how long it has kept us waiting. It is
 * Jetty's end point, since no handler sees a request before all its headers have come.
 */
public final class Client extends ReadAheadEndPoint {
  /** A header of four bytes becomes objects of about this size. */
  private static final int FIELD_BYTES = 160;

  private static final int BYTES_FOR_AN_UNFINISHED_HEADER_BYTE = FIELD_BYTES / 4;

  /** The parser's two text buffers grow by doubling, and never shrink. */
  private static final int BYTES_KEPT_FOR_A_HEADER_BYTE = 3;

  private static final long LAST_WORDS_NANOS = TimeUnit.SECONDS.toNanos(2);

  private final Shared shared;
  private final InetAddress remote;
  private final Subnet remoteSource;
  private final RequestDeadline allowance;
  private final @Nullable TokenMask mask;

  private volatile FairShare total;
  private volatile boolean answerBegun;

  // All that follows is guarded by this.
  private Object owner;
  private FairShare.Holding holding;
  private long heldBytes;
  private Yields yields = Yields.TO_ANYONE;
  private int longestHeaderBytes;
  private int unfinishedHeaderBytes;
  private long messageBytes;
  private boolean unfinished;
  private @Nullable Exchange exchange;
  private @Nullable Consumer<HttpRefusal> closeWebSocket;
  private @Nullable HttpRefusal refusal;
  private boolean cutOff;
  private @Nullable Long closeByNanos;

  /** What all clients of a listener use. */
  record Shared(
      Connector connector, HttpLimits limits, MemoryBudget memory, HttpRefusals refusals) {}

  /** The request that is being served. */
  private static final class Exchange {
    final int headerBytes;
    final int fields;
    FairShare.@Nullable Holding place;
    Runnable onGone = () -> {};

    Exchange(int headerBytes, int fields) {
      this.headerBytes = headerBytes;
      this.fields = fields;
    }
  }

  Client(
      SocketChannel channel,
      ManagedSelector selector,
      SelectionKey key,
      Shared shared,
      @Nullable TokenMask mask) {
    super(channel, selector, key, shared.connector());
    this.shared = shared;
    this.mask = mask;
    remote = channel.socket().getInetAddress();
    remoteSource = Subnet.sourceOf(remote);
    allowance = new RequestDeadline(shared.limits().requestTime());
    total = shared.memory().strangers();
    owner = remoteSource;
    holding = total.open(owner, yields, this::evict);
  }

  public static Client of(Request request) {
    return (Client) request.getConnectionMetaData().getConnection().getEndPoint();
  }

  public Subnet sourceOf(Request request) {
    return shared.limits().trustedProxies().isEmpty()
        ? remoteSource
        : Sources.of(remote, request.getHeaders(), shared.limits().trustedProxies());
  }

  /** The Authorization header as the client sent it, or else empty. */
  public String authorizationOf(Request request) {
    String header = Objects.toString(request.getHeaders().get(HttpHeader.AUTHORIZATION), "");
    return mask == null ? header : mask.reveal(header);
  }

  /**
   * From now on it counts toward this source's share. Throws a {@link HttpRefusal} if that is full.
   */
  public void countAsStranger(Subnet source) {
    countAs(shared.memory().strangers(), source);
  }

  /** The same for a client that has shown a token or a payment. */
  public void countAsKnown(Object name) {
    countAs(shared.memory().known(), name);
  }

  /**
   * Holds one of the places until the request ends, or throws the refusal. While its body keeps us
   * waiting, the place goes to any request that finds no other.
   */
  public synchronized void takePlace(FairShare places, HttpRefusal full) {
    if (exchange != null) {
      exchange.place = places.open(owner, yields, () -> refuseLater(full));
      if (!exchange.place.add(1)) {
        throw full;
      }
    }
  }

  /** Runs this if the connection closes before the request ends. It replaces an earlier one. */
  public void whenGone(Runnable action) {
    synchronized (this) {
      if (exchange != null && isOpen()) {
        exchange.onGone = action;
        return;
      }
    }
    action.run();
  }

  /** Only before the body is read. One that has closed only its own direction has left too. */
  public boolean hasLeft() {
    boolean left = !isOpen() || reachesEndOfStream();
    synchronized (this) {
      bookOrRefuse();
    }
    return left;
  }

  /** Books the buffer of a body or a message, or throws a {@link HttpRefusal}. */
  public synchronized void holdMessage(long bytes) {
    messageBytes = bytes;
    bookOrRefuse();
  }

  /** For each part of a body or a WebSocket message. Throws the refusal, if there has been one. */
  public synchronized void onPart(int bytes, boolean last) {
    allowance.earn(bytes);
    if (last) {
      allowance.renew();
    }
    unfinished = !last && (unfinished || closeWebSocket != null);
    bookOrRefuse();
  }

  /** To close it is also to drop its unfinished message. */
  public synchronized void becomeWebSocket(Consumer<HttpRefusal> close) {
    closeWebSocket = close;
    book();
  }

  /** Why the connection is to end, if the client is at fault or there is no room for it. */
  public synchronized Optional<HttpRefusal> refusal() {
    return Optional.ofNullable(refusal);
  }

  /** Ends the connection, and says why if that can still be said. Any thread may ask. */
  public void refuseLater(HttpRefusal why) {
    later(() -> cutOff(why));
  }

  /** Keeps the first of several causes, and gives that. No more input is taken. */
  public synchronized HttpRefusal refuse(HttpRefusal why) {
    if (refusal == null) {
      refusal = why;
    }
    return refusal;
  }

  @Override
  public int fill(ByteBuffer buffer) throws IOException {
    // Jetty frees a closed connection only after the reads that are queued by then. It will offer
    // this one again.
    if (total.isBacklogged() && isOpen()) {
      return 0;
    }
    // At once, as other reads may be queued ahead of any task that would free the memory.
    if (headerBytes() > 0 && !bookHeaders()) {
      HttpRefusal why = refuse(shared.refusals().noRoom());
      if (!isInRequest()) {
        cutOff(why);
      }
      throw new IOException(why);
    }
    int filled = super.fill(buffer);
    if (filled > 0) {
      hideTokens(buffer, filled);
      synchronized (this) {
        allowance.stopWaiting(System.nanoTime());
      }
    }
    return filled;
  }

  @Override
  public boolean flush(ByteBuffer... buffers) throws IOException {
    answerBegun = true;
    return super.flush(buffers);
  }

  @Override
  public void onClose(@Nullable Throwable cause) {
    Exchange open;
    synchronized (this) {
      open = exchange;
    }
    super.onClose(cause);
    if (open != null) {
      open.onGone.run();
    }
  }

  /** Jetty has read all that there is, and now waits. */
  @Override
  protected void needsFillInterest() {
    boolean fits;
    synchronized (this) {
      if (getConnection() instanceof HttpConnection && !isOutputShutdown()) {
        unfinished = exchange != null || headerBytes() > 0;
      }
      if (unfinished) {
        allowance.startWaiting(System.nanoTime());
      }
      fits = bookHeaders();
    }
    super.needsFillInterest();
    if (!fits) {
      evict();
    }
  }

  /** Some time after the close. Until then Jetty keeps all that it has parsed. */
  synchronized void onFreed() {
    holding.close();
  }

  synchronized void onRequest(Request request) {
    exchange = new Exchange(headerBytes(), request.getHeaders().size());
    longestHeaderBytes = Math.max(longestHeaderBytes, exchange.headerBytes);
    unfinishedHeaderBytes = 0;
    unfinished = false;
    allowance.stopWaiting(System.nanoTime());
    bookOrRefuse();
  }

  synchronized void onRequestEnd() {
    if (exchange != null && exchange.place != null) {
      exchange.place.close();
    }
    exchange = null;
    unfinishedHeaderBytes = 0;
    messageBytes = 0;
    unfinished = false;
    answerBegun = false;
    allowance.renew();
    book();
    if (refusal != null && refusal.getCode() == HttpStatus.SERVICE_UNAVAILABLE_503) {
      // Its room is another's already.
      later(this::close);
    }
  }

  synchronized Object nameFor(Request request) {
    return owner instanceof Subnet ? sourceOf(request) : owner + " at " + sourceOf(request);
  }

  void checkTime(long nowNanos) {
    boolean overdue;
    boolean tooSlow;
    synchronized (this) {
      // After its last answer, Jetty discards input for as long as any comes.
      if (closeByNanos == null && isOutputShutdown()) {
        closeByNanos = nowNanos + shared.limits().requestTime().toNanos();
      }
      overdue = closeByNanos != null && nowNanos - closeByNanos > 0;
      tooSlow = allowance.isSpent(nowNanos);
      if (closeWebSocket == null
          && getWriteFlusher().isPending()
          && getIdleFor() > shared.limits().requestTime().toMillis()) {
        overdue = true;
        shared
            .refusals()
            .log(
                owner,
                new HttpRefusal(HttpStatus.REQUEST_TIMEOUT_408, "it does not read its answer"));
      }
    }
    if (overdue) {
      later(this::close);
    } else if (tooSlow) {
      refuseLater(shared.refusals().tooSlow());
    }
  }

  private synchronized void countAs(FairShare nextTotal, Object nextOwner) {
    if (refusal == null && isOpen() && !(total.equals(nextTotal) && owner.equals(nextOwner))) {
      holding.close();
      total = nextTotal;
      owner = nextOwner;
      holding = total.open(owner, yields, this::evict);
      heldBytes = 0;
    }
    bookOrRefuse();
  }

  private void hideTokens(ByteBuffer buffer, int filled) {
    if (mask != null && getConnection() instanceof HttpConnection http) {
      if (http.getParser().isStart() && buffer.remaining() == filled) {
        mask.onNewRequest();
      }
      mask.hide(buffer, filled);
    }
  }

  private synchronized boolean isInRequest() {
    return exchange != null;
  }

  /** After a request's own headers, Jetty's count goes on with its trailers. */
  private synchronized boolean bookHeaders() {
    int bytes = isOutputShutdown() ? 0 : headerBytes();
    longestHeaderBytes = Math.max(longestHeaderBytes, bytes);
    unfinishedHeaderBytes = Math.max(0, bytes - (exchange == null ? 0 : exchange.headerBytes));
    return book();
  }

  private void bookOrRefuse() {
    if (!book()) {
      refuse(shared.refusals().noRoom());
    }
    if (refusal != null) {
      throw refusal;
    }
  }

  /** Brings the holdings up to date. False if there is no room. */
  private boolean book() {
    boolean atWork = !unfinished && (exchange != null || closeWebSocket != null);
    Yields next = atWork ? Yields.TO_SMALLER_OWNERS : Yields.TO_ANYONE;
    if (next != yields) {
      yields = next;
      holding.yieldTo(next);
      if (exchange != null && exchange.place != null) {
        exchange.place.yieldTo(next);
      }
    }
    long bytes =
        MemoryBudget.CONNECTION_BYTES
            + (long) longestHeaderBytes * BYTES_KEPT_FOR_A_HEADER_BYTE
            + (long) unfinishedHeaderBytes * BYTES_FOR_AN_UNFINISHED_HEADER_BYTE
            + (exchange == null ? 0 : exchange.headerBytes + (long) exchange.fields * FIELD_BYTES)
            + bytesReadAhead()
            + messageBytes;
    long growth = Math.max(bytes, shared.memory().leastBytes()) - heldBytes;
    heldBytes += growth;
    return growth == 0 || holding.add(growth);
  }

  private int headerBytes() {
    return getConnection() instanceof HttpConnection http ? http.getParser().getHeaderLength() : 0;
  }

  private void evict() {
    refuseLater(shared.refusals().noRoom());
  }

  private void cutOff(HttpRefusal why) {
    Consumer<HttpRefusal> webSocket;
    boolean inRequest;
    boolean mayHaveTakenEffect;
    Object name;
    synchronized (this) {
      if (!isOpen() || cutOff) {
        return;
      }
      cutOff = true;
      refuse(why);
      closeByNanos = System.nanoTime() + LAST_WORDS_NANOS;
      allowance.renew();
      webSocket = closeWebSocket;
      if (webSocket != null) {
        messageBytes = 0;
        book();
      }
      inRequest = exchange != null;
      mayHaveTakenEffect = inRequest && !unfinished;
      name = owner;
    }
    // The reader of the body hears of it, and answers in its own way.
    if (inRequest && getFillInterest().onFail(why)) {
      return;
    }
    shared.refusals().log(name, why);
    if (webSocket != null) {
      webSocket.accept(why);
      return;
    }
    if (!answerBegun && !mayHaveTakenEffect && !isOutputShutdown()) {
      tell(why);
    }
    close();
  }

  private void tell(HttpRefusal why) {
    try {
      flush(shared.refusals().asBytes(why));
    } catch (IOException gone) {
      // It has hung up, which is all that the answer asks of it.
    }
  }
}
