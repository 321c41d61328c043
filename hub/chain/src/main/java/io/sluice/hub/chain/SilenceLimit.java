package io.sluice.hub.chain;

import io.sluice.hub.time.Scheduler;
import io.sluice.protocol.failure.Reason;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;

/**
 * Fails a read whose provider has fallen silent. The limit is on the silence and not on the whole
 * read, since a search of old logs may need many requests.
 *
 * @param answers how many requests the providers have answered so far
 */
record SilenceLimit(Scheduler scheduler, long chainId, LongSupplier answers) {
  private static final int SECONDS = 5;

  /** It fails the read's own future, so a read that is still queued is never made. */
  <T> CompletableFuture<T> on(CompletableFuture<T> read) {
    AtomicLong seen = new AtomicLong(answers.getAsLong());
    AtomicInteger silentSeconds = new AtomicInteger();
    scheduler.repeatUntil(
        read,
        Duration.ofSeconds(1),
        () -> {
          long count = answers.getAsLong();
          if (seen.getAndSet(count) != count) {
            silentSeconds.set(0);
          } else if (silentSeconds.incrementAndGet() == SECONDS) {
            read.completeExceptionally(
                Reason.CHAIN_UNREACHABLE.exception(
                    "no provider of chain " + chainId + " has answered for " + SECONDS + " s"));
          }
        });
    return read;
  }
}
