package io.sluice.hub.chain.rpc;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.hub.time.Backoff;
import io.sluice.hub.time.Scheduler;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class PollerTest {
  private static final Duration PAUSE = Duration.ofMillis(1);

  private final Scheduler scheduler = Scheduler.system();
  private final AtomicInteger tries = new AtomicInteger();
  private final CompletableFuture<Void> polled = new CompletableFuture<>();

  @Test
  void pollsAndTheirRetriesGoOnWhileEveryTimerIsHeldUp() {
    for (int timer = 0; timer < 16; timer++) {
      scheduler.after(Duration.ZERO, polled::join);
    }
    EthClient unused = new EthClient(List.of(), 1, PAUSE, scheduler);

    try (Poller poller = new Poller("test", unused, scheduler, this::step)) {
      poller.start();
      assertThat(polled).succeedsWithin(Duration.ofMinutes(1));
    } finally {
      polled.complete(null);
    }
  }

  private Duration step() {
    try {
      return BlockingRetry.run(scheduler, Backoff.steady(2, PAUSE), error -> true, this::attempt);
    } catch (InterruptedException closed) {
      Thread.currentThread().interrupt();
      return PAUSE;
    }
  }

  /** Every other one fails. */
  private Duration attempt() {
    if (tries.incrementAndGet() % 2 == 1) {
      throw new IllegalStateException();
    }
    if (tries.get() == 6) {
      polled.complete(null);
    }
    return PAUSE;
  }
}
