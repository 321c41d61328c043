package io.sluice.hub.time;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Phaser;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class BurstExecutorTest {
  private final Queue<Runnable> pool = new ArrayDeque<>();
  private final AtomicBoolean refusing = new AtomicBoolean();
  private final List<Integer> done = new ArrayList<>();
  private final Executor executor =
      new BurstExecutor(
          work -> {
            if (refusing.get()) {
              throw new RejectedExecutionException();
            }
            pool.add(work);
          });

  @Test
  void aBurstAsksForOneThreadAndOneInReserve() {
    for (int i = 0; i < 100; i++) {
      submit(i);
    }
    assertThat(pool).hasSize(1);

    pool.remove().run();

    assertThat(done).hasSize(100).isSorted();
    assertThat(pool).hasSize(1);
  }

  @Test
  void tasksThatAllWaitForEachOtherEnd() throws Exception {
    Executor threads = new BurstExecutor(work -> new Thread(work).start());
    Phaser all = new Phaser(50);

    CompletableFuture.allOf(
            Stream.generate(() -> CompletableFuture.runAsync(all::arriveAndAwaitAdvance, threads))
                .limit(50)
                .toArray(CompletableFuture<?>[]::new))
        .get(1, TimeUnit.MINUTES);

    assertThat(all.getPhase()).isEqualTo(1);
  }

  @Test
  void aTaskThatThrowsOrIsInterruptedDoesNotAffectTheNext() {
    executor.execute(
        () -> {
          throw new IllegalStateException();
        });
    executor.execute(() -> Thread.currentThread().interrupt());
    executor.execute(() -> done.add(Thread.interrupted() ? 0 : 1));

    assertThatThrownBy(pool.remove()::run).isInstanceOf(IllegalStateException.class);
    pool.remove().run();

    assertThat(done).containsExactly(1);
  }

  @Test
  void aRefusedTaskNeverRunsAndThoseTakenBeforeStillDo() {
    submit(1);
    submit(2);
    refusing.set(true);
    pool.remove().run();
    assertThatThrownBy(() -> submit(3)).isInstanceOf(RejectedExecutionException.class);

    refusing.set(false);
    submit(4);
    pool.remove().run();

    assertThat(done).containsExactly(1, 2, 4);
  }

  private void submit(int number) {
    executor.execute(() -> done.add(number));
  }
}
