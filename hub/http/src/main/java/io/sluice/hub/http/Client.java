package io.sluice.hub.http;

import io.sluice.wire.limit.FairShare;
import io.sluice.wire.limit.FairShare.Yields;
import io.sluice.wire.limit.ForwardedFor;
import io.sluice.wire.limit.Subnet;
import java.io.IOException;
import java.net.InetAddress;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.http.HttpStatus;
import org.eclipse.jetty.server.Request;
import org.jspecify.annotations.Nullable;

/**
 * The state of one connection: whose it is, whether it is in a request, and whether it is refused.
 *
 * <p>Jetty's reader, a handler, the timer and another connection that evicts this one can all act
 * on it at once. Its memory and its deadline must change together with its state, so its one lock
 * guards all three. Volatile fields are written under that lock, and read without it.
 */
public final class Client {
  private final ClientEndPoint socket;
  private final InetAddress remote;
  private final Subnet remoteSource;
  private final ListenerContext listener;
  private final ConnectionCloser closer;
  private final ConnectionMemory memory;
  private final RequestDeadline deadline;
  private final AtomicReference<@Nullable HttpRefusal> refusal = new AtomicReference<>();

  private volatile FairShare total;
  private volatile Object owner;
  private volatile @Nullable OpenRequest request;
  private volatile @Nullable Consumer<HttpRefusal> closeWebSocket;

  /** Whether the server waits for the rest of a request or of a WebSocket message. */
  private boolean awaitsInput;

  Client(ClientEndPoint socket, InetAddress remote, ListenerContext listener) {
    this.socket = socket;
    this.remote = remote;
    this.listener = listener;
    remoteSource = Subnet.sourceOf(remote);
    total = listener.memory().strangers();
    owner = remoteSource;
    closer = new ConnectionCloser(socket, listener);
    memory = new ConnectionMemory(total, owner, listener.memory().leastBytes(), this::evict);
    deadline = new RequestDeadline(listener.limits().requestTime());
  }

  public static Client of(Request request) {
    return ((ClientEndPoint) request.getConnectionMetaData().getConnection().getEndPoint())
        .client();
  }

  public Subnet sourceOf(Request request) {
    List<Subnet> proxies = listener.limits().trustedProxies();
    return proxies.isEmpty()
        ? remoteSource
        : ForwardedFor.source(
            remote, request.getHeaders().getValuesList(ForwardedFor.HEADER), proxies);
  }

  /** The Authorization header as the client sent it, or else empty. */
  public String authorizationOf(Request request) {
    return socket.unmask(Objects.toString(request.getHeaders().get(HttpHeader.AUTHORIZATION), ""));
  }

  /** Counts its memory toward this source's share. Throws a {@link HttpRefusal} if that is full. */
  public void countAsStranger(Subnet source) {
    countAs(listener.memory().strangers(), source);
  }

  /** The same for a client that has shown a token or a payment. */
  public void countAsKnown(Object name) {
    countAs(listener.memory().known(), name);
  }

  /**
   * Holds one of the places until the request ends, or throws the refusal. While the server waits
   * for this request's body, any request that finds no other place may take this one.
   */
  public synchronized void takePlace(FairShare places, HttpRefusal full) {
    OpenRequest open = request;
    if (open != null && !open.take(places.open(owner, memory.yields(), () -> refuseLater(full)))) {
      throw full;
    }
  }

  /** Runs this if the connection closes before the request ends. It replaces an earlier action. */
  public void whenGone(Runnable action) {
    OpenRequest open = request;
    if (open == null) {
      action.run();
      return;
    }
    open.whenConnectionCloses(action);
    if (!isOpen()) {
      open.onConnectionClosed();
    }
  }

  public boolean isOpen() {
    return socket.isOpen();
  }

  /**
   * Whether the client has closed the connection, or just its own direction. Ask only before the
   * body is read.
   */
  public boolean hasLeft() {
    boolean left = !isOpen() || socket.reachesEndOfStream();
    synchronized (this) {
      countOrRefuse();
    }
    return left;
  }

  /** Counts the buffer of a body or a WebSocket message, or throws a {@link HttpRefusal}. */
  public synchronized void holdMessage(long bytes) {
    memory.onMessageBuffer(bytes);
    countOrRefuse();
  }

  /** For each part of a body or a WebSocket message. Throws the refusal, if there has been one. */
  public synchronized void onPart(int bytes, boolean last) {
    deadline.extendFor(bytes);
    if (last) {
      deadline.reset();
    }
    awaitsInput = !last && (awaitsInput || isWebSocket());
    countOrRefuse();
  }

  /** {@code close} ends the WebSocket after a refusal, and must drop its unfinished message. */
  public synchronized void becomeWebSocket(Consumer<HttpRefusal> close) {
    closeWebSocket = close;
    count();
  }

  /** Why the connection is to end, if the client is at fault or there is no room for it. */
  public Optional<HttpRefusal> refusal() {
    return Optional.ofNullable(refusal.get());
  }

  /** Ends the connection, and tells the client why if it still can. Any thread may ask. */
  public void refuseLater(HttpRefusal why) {
    socket.later(() -> closer.cutOff(why));
  }

  /** Takes no more input. Returns the connection's first refusal, which may be an earlier one. */
  public HttpRefusal refuse(HttpRefusal why) {
    return Objects.requireNonNullElse(refusal.compareAndExchange(null, why), why);
  }

  Object owner() {
    return owner;
  }

  /** What the log calls it. */
  Object nameFor(Request request) {
    Object name = owner;
    return name instanceof Subnet ? sourceOf(request) : name + " at " + sourceOf(request);
  }

  @Nullable OpenRequest request() {
    return request;
  }

  boolean isWebSocket() {
    return closeWebSocket != null;
  }

  boolean isMemoryBacklogged() {
    return total.isBacklogged();
  }

  synchronized boolean isPastDeadline(long nowNanos) {
    return deadline.hasPassed(nowNanos);
  }

  void checkTime(long nowNanos) {
    closer.checkTime(nowNanos);
  }

  void evict() {
    refuseLater(listener.refusals().noRoom());
  }

  /** Refuses on this thread, since a task that did so might be queued behind many more reads. */
  void requireRoomForHeaders() throws IOException {
    if (!countHeaders()) {
      HttpRefusal why = refuse(listener.refusals().noRoom());
      if (request == null) {
        closer.cutOff(why);
      }
      throw new IOException(why);
    }
  }

  synchronized void onInput() {
    deadline.stopWaiting(listener.scheduler().nanoTime());
  }

  void onOutput() {
    closer.setAnswerBegun(true);
  }

  /** False if there is no room for the headers that have come. */
  synchronized boolean onWaitForInput() {
    if (socket.isHttp() && !socket.isOutputShutdown()) {
      awaitsInput = request != null || socket.headerBytes() > 0;
    }
    if (awaitsInput) {
      deadline.startWaiting(listener.scheduler().nanoTime());
    }
    return countHeaders();
  }

  synchronized void onRequest(int headerFields) {
    request = new OpenRequest();
    awaitsInput = false;
    memory.onRequest(socket.headerBytes(), headerFields);
    deadline.stopWaiting(listener.scheduler().nanoTime());
    countOrRefuse();
  }

  synchronized void onRequestEnd() {
    OpenRequest open = request;
    if (open != null) {
      open.end();
    }
    request = null;
    awaitsInput = false;
    closer.setAnswerBegun(false);
    memory.onRequestEnd();
    deadline.reset();
    count();
    if (refusal().filter(why -> why.getCode() == HttpStatus.SERVICE_UNAVAILABLE_503).isPresent()) {
      // It was evicted, so its memory is promised to another connection.
      socket.later(socket::close);
    }
  }

  /** Refuses all further input, and says what the connection was doing at that moment. */
  synchronized ConnectionCloser.Activity onCutOff(HttpRefusal why) {
    refuse(why);
    deadline.reset();
    if (isWebSocket()) {
      memory.onMessageBuffer(0);
      count();
    }
    boolean inRequest = request != null;
    return new ConnectionCloser.Activity(inRequest, inRequest && !awaitsInput, closeWebSocket);
  }

  /** Some time after the close. Until then Jetty keeps all that it has parsed. */
  synchronized void onFreed() {
    memory.release();
  }

  private synchronized void countAs(FairShare nextTotal, Object nextOwner) {
    boolean same = total.equals(nextTotal) && owner.equals(nextOwner);
    if (!same && refusal.get() == null && isOpen()) {
      total = nextTotal;
      owner = nextOwner;
      memory.moveTo(nextTotal, nextOwner);
    }
    countOrRefuse();
  }

  private synchronized boolean countHeaders() {
    memory.onHeaderInput(socket.isOutputShutdown() ? 0 : socket.headerBytes());
    return count();
  }

  private void countOrRefuse() {
    HttpRefusal why = count() ? refusal.get() : refuse(listener.refusals().noRoom());
    if (why != null) {
      throw why;
    }
  }

  /**
   * Counts its memory, and returns false if there is no room. A connection that is idle, or keeps
   * the server waiting, is evicted first.
   */
  private boolean count() {
    OpenRequest open = request;
    boolean beingServed = !awaitsInput && (open != null || isWebSocket());
    Yields next = beingServed ? Yields.TO_SMALLER_OWNERS : Yields.TO_ANYONE;
    if (next != memory.yields()) {
      memory.yieldTo(next);
      if (open != null) {
        open.yieldTo(next);
      }
    }
    return memory.count(socket.bytesReadAhead());
  }
}
