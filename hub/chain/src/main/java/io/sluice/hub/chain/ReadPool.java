package io.sluice.hub.chain;

import io.sluice.hub.chain.rpc.BlockingRetry;
import io.sluice.hub.chain.rpc.ProviderException;
import io.sluice.hub.time.Backoff;
import io.sluice.hub.time.Scheduler;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/** Runs blocking reads of a chain for callers that must not block. */
@SuppressWarnings("CollectionUndefinedEquality") // Futures are told apart by identity.
final class ReadPool implements AutoCloseable {
  private static final int THREADS = 2;
  private static final int MAX_WAITING = 20_000;

  /** An answer that fails a check turns the client to another provider, so a repeat may work. */
  private static final Backoff TRIES = Backoff.steady(3, Duration.ZERO);

  private final Scheduler scheduler;
  private final ThreadPoolExecutor pool;
  private final Set<CompletableFuture<?>> open = ConcurrentHashMap.newKeySet();

  ReadPool(String name, Scheduler scheduler) {
    this.scheduler = scheduler;
    pool =
        new ThreadPoolExecutor(
            THREADS,
            THREADS,
            1,
            TimeUnit.MINUTES,
            new LinkedBlockingQueue<>(MAX_WAITING),
            task -> {
              Thread thread = new Thread(task, name);
              thread.setDaemon(true);
              return thread;
            });
    pool.allowCoreThreadTimeOut(true);
  }

  <T> CompletableFuture<T> run(Supplier<T> read) {
    CompletableFuture<T> future = new CompletableFuture<>();
    open.add(future);
    try {
      pool.execute(() -> complete(future, read));
    } catch (RejectedExecutionException e) {
      open.remove(future);
      future.completeExceptionally(
          pool.isShutdown()
              ? stopped()
              : Reason.BUSY.exception(MAX_WAITING + " reads of the chain are waiting"));
    }
    return future;
  }

  @Override
  public void close() {
    pool.shutdown();
    open.forEach(future -> future.completeExceptionally(stopped()));
    pool.shutdownNow();
  }

  private <T> void complete(CompletableFuture<T> future, Supplier<T> read) {
    try {
      if (!future.isDone()) {
        future.complete(
            BlockingRetry.run(
                scheduler,
                TRIES,
                error -> error instanceof ProviderException && !future.isDone(),
                read));
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      future.completeExceptionally(stopped());
    } catch (ProviderException e) {
      future.completeExceptionally(e.toRefusal());
    } catch (RefusedException e) {
      future.completeExceptionally(e);
    } catch (RuntimeException e) {
      future.completeExceptionally(
          Reason.CHAIN_UNREACHABLE.exception(
              "the provider's answer makes no sense, so it may be faulty or still syncing: " + e));
    }
    open.remove(future);
  }

  private static RefusedException stopped() {
    return Reason.SHUTTING_DOWN.exception("the node is stopping");
  }
}
