package io.sluice.hub.chain;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.hub.time.Scheduler;
import io.sluice.hub.time.StoppedTime;
import io.sluice.protocol.failure.Reason;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class SilenceLimitTest {
  private final StoppedTime time = new StoppedTime();
  private final AtomicLong answers = new AtomicLong();

  @Test
  void aLongReadGoesOnWhileTheProviderAnswersAndFailsOnceItIsSilent() {
    CompletableFuture<?> read = new CompletableFuture<>();
    new SilenceLimit(new Scheduler(time), 1, answers::get, () -> Optional.of("its quota")).on(read);
    for (int request = 0; request < 10; request++) {
      answers.incrementAndGet();
      time.advance(ofSeconds(5));
    }
    assertThat(read).isNotDone();

    time.advance(ofSeconds(1));

    assertThat(read).isDone();
    ChainFixture.assertRefused(
        read::join, Reason.CHAIN_UNREACHABLE, "has answered for 5 s: its quota");
  }
}
