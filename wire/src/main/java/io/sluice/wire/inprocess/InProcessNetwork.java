package io.sluice.wire.inprocess;

import io.netty.util.concurrent.DefaultEventExecutor;
import io.netty.util.concurrent.DefaultThreadFactory;
import io.netty.util.concurrent.EventExecutor;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.value.Address;
import io.sluice.wire.bus.WireLimits;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Joins the buses of one process. Its one thread stands in for every socket between them. It is one
 * machine, so a port alone names a listener, whatever the host.
 *
 * <p>When a node starts to listen or is reconnected, whoever waits to dial again does so at once. A
 * test therefore waits for no back-off, whichever clock its nodes run on.
 */
public final class InProcessNetwork implements AutoCloseable {
  private static final int FIRST_FREE_PORT = 40_000;
  private static final Failure ISOLATED = Reason.PEER_UNREACHABLE.because("no route to host");

  private final Set<InProcessBus> buses = ConcurrentHashMap.newKeySet();
  private final Map<Integer, InProcessBus> listeners = new ConcurrentHashMap<>();
  private final Set<Address> isolated = ConcurrentHashMap.newKeySet();
  private final AtomicInteger nextPort = new AtomicInteger(FIRST_FREE_PORT);
  private final EventExecutor thread =
      new DefaultEventExecutor(new DefaultThreadFactory("sluice-in-process-bus", true));

  /** A new bus, connected to nobody. The machines of a cluster each join with the same address. */
  public InProcessBus join(Address node, WireLimits limits) {
    if (thread.isShuttingDown()) {
      throw new IllegalStateException("the network is closed");
    }
    InProcessBus bus = new InProcessBus(this, node, limits);
    buses.add(bus);
    return bus;
  }

  /** Ends the node's connections, and fails every dial from or to it until {@link #reconnect}. */
  public void isolate(Address node) {
    isolated.add(node);
    runAndWait(
        () ->
            buses.stream()
                .filter(bus -> bus.node().equals(node))
                .forEach(bus -> bus.unlinkAll(ISOLATED)));
  }

  /** Ends the isolation of a node. */
  public void reconnect(Address node) {
    isolated.remove(node);
    redialAll();
  }

  @Override
  @SuppressWarnings("FutureReturnValueIgnored") // The thread is a daemon: nobody needs to wait.
  public void close() {
    buses.forEach(InProcessBus::close);
    thread.shutdownGracefully(0, 1, TimeUnit.SECONDS);
  }

  /** Returns the port that was bound: a free one, if 0 was asked for. */
  int bind(InProcessBus bus, String host, int port) {
    int bound = port == 0 ? nextPort.getAndIncrement() : port;
    while (listeners.putIfAbsent(bound, bus) != null) {
      if (port != 0) {
        throw Reason.PORT_IN_USE.exception(
            "cannot listen on " + host + ":" + port + ": Address already in use");
      }
      bound = nextPort.getAndIncrement();
    }
    redialAll();
    return bound;
  }

  /** The bus that answers a node's dial. Throws a refusal if none does. */
  InProcessBus listenerFor(Address dialer, int port) {
    InProcessBus listener = listeners.get(port);
    if (listener == null) {
      throw Reason.PEER_UNREACHABLE.exception("Connection refused");
    }
    if (isolated.contains(dialer) || isolated.contains(listener.node())) {
      throw new RefusedException(ISOLATED);
    }
    return listener;
  }

  void leave(InProcessBus bus) {
    buses.remove(bus);
    listeners.values().removeIf(bus::equals);
  }

  EventExecutor thread() {
    return thread;
  }

  /** False once the network is closed. */
  boolean run(Runnable task) {
    try {
      thread.execute(task);
      return true;
    } catch (RejectedExecutionException closed) {
      return false;
    }
  }

  /** A subscriber is called on the network's thread, and cannot wait for it. */
  void runAndWait(Runnable task) {
    if (thread.inEventLoop() || thread.isShuttingDown()) {
      run(task);
    } else {
      thread.submit(task).syncUninterruptibly();
    }
  }

  private void redialAll() {
    run(() -> buses.forEach(InProcessBus::redialNow));
  }
}
