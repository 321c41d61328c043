package io.sluice.wire.inprocess;

import io.sluice.protocol.value.Address;
import io.sluice.wire.bus.WireLimits;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import org.jspecify.annotations.Nullable;

/** Joins the buses of one process. Its one thread stands in for every socket between them. */
public final class InProcessNetwork implements AutoCloseable {
  private final Map<Address, InProcessBus> buses = new ConcurrentHashMap<>();
  private final ExecutorService thread =
      Executors.newSingleThreadExecutor(
          task -> {
            Thread daemon = new Thread(task, "sluice-in-process-bus");
            daemon.setDaemon(true);
            return daemon;
          });

  /** The node's bus, connected to nobody yet. A node may join again once its bus is closed. */
  public InProcessBus join(Address node, WireLimits limits) {
    InProcessBus bus = new InProcessBus(this, node, limits);
    if (buses.putIfAbsent(node, bus) != null) {
      throw new IllegalStateException(node + " has joined already");
    }
    return bus;
  }

  @Override
  public void close() {
    buses.values().forEach(InProcessBus::close);
    thread.shutdown();
  }

  @Nullable InProcessBus find(Address node) {
    return buses.get(node);
  }

  void leave(Address node, InProcessBus bus) {
    buses.remove(node, bus);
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
}
