package io.sluice.it.bench;

import io.sluice.wire.tcp.IoThreads;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Consumer;

/** The one thread that many peers share, for their sockets and their rules. */
final class PeerThreads implements AutoCloseable {
  private static final int AT_ONCE = 32;

  final IoThreads sockets = new IoThreads(1);
  final Executor rules = sockets.thread();

  /** Does something that waits for the hub, for several items at a time. */
  static <T> void inParallel(List<T> items, Consumer<T> step) {
    ExecutorService threads = Executors.newFixedThreadPool(AT_ONCE);
    try {
      items.stream()
          .map(item -> CompletableFuture.runAsync(() -> step.accept(item), threads))
          .toList()
          .forEach(CompletableFuture::join);
    } finally {
      threads.shutdownNow();
    }
  }

  @Override
  public void close() {
    sockets.close();
  }
}
