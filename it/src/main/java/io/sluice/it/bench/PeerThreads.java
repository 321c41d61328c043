package io.sluice.it.bench;

import io.sluice.wire.tcp.IoThreads;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;

/** The one thread that many peers share, for their sockets and their rules. */
final class PeerThreads implements AutoCloseable {
  private static final int AT_ONCE = 32;

  final IoThreads sockets = new IoThreads(1);
  final Executor rules = this::inTurn;

  private final Executor thread = sockets.thread();
  private final Queue<Runnable> tasks = new ConcurrentLinkedQueue<>();
  private final AtomicInteger unfinished = new AtomicInteger();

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

  /**
   * The thread gets one task at a time, so what each sends leaves before the next. Otherwise the
   * hub would idle until every peer had decided.
   */
  private void inTurn(Runnable task) {
    tasks.add(task);
    if (unfinished.getAndIncrement() == 0) {
      thread.execute(this::runNext);
    }
  }

  private void runNext() {
    try {
      tasks.remove().run();
    } finally {
      if (unfinished.decrementAndGet() > 0) {
        thread.execute(this::runNext);
      }
    }
  }
}
