package io.sluice.hub.chain;

import io.sluice.hub.chain.rpc.ProviderException;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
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
final class Readers implements AutoCloseable {
  private static final int THREADS = 2;
  private static final int MAX_WAITING = 20_000;
  private static final int ATTEMPTS = 3;

  private final ThreadPoolExecutor pool;
  private final Set<CompletableFuture<?>> open = ConcurrentHashMap.newKeySet();

  Readers(String name) {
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

  /** An answer that fails a check turns the client to another provider, so a repeat may work. */
  private <T> void complete(CompletableFuture<T> future, Supplier<T> read) {
    for (int attempt = 1; !future.isDone(); attempt++) {
      try {
        future.complete(read.get());
      } catch (ProviderException e) {
        if (attempt == ATTEMPTS) {
          future.completeExceptionally(e.toRefusal());
        }
      } catch (RefusedException e) {
        future.completeExceptionally(e);
      } catch (RuntimeException e) {
        future.completeExceptionally(
            Reason.CHAIN_UNREACHABLE.exception("the provider's answer makes no sense: " + e));
      }
    }
    open.remove(future);
  }

  private static RefusedException stopped() {
    return Reason.SHUTTING_DOWN.exception("the node is stopping");
  }
}
