package io.sluice.hub.chain;

import io.sluice.hub.time.Scheduler;
import io.sluice.protocol.failure.Reason;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;
import java.util.function.Supplier;

/**
 * Fails a read whose provider has fallen silent. The limit is on the silence and not on the whole
 * read, since a search of old logs may need many requests.
 *
 * @param answers how many requests the providers have answered so far
 * @param lastFailure why the newest request failed, unless it still hangs
 */
record SilenceLimit(
    Scheduler scheduler,
    long chainId,
    LongSupplier answers,
    Supplier<Optional<String>> lastFailure) {
  private static final int SECONDS = 5;
  private static final String NO_WORD =
      "they may be down, overloaded or still syncing, or this machine's network may be down";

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
                    "no provider of chain "
                        + chainId
                        + " has answered for "
                        + SECONDS
                        + " s: "
                        + lastFailure.get().orElse(NO_WORD)));
          }
        });
    return read;
  }
}
