package io.sluice.hub.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;

class ParallelStartTest {
  private final List<String> stopped = new CopyOnWriteArrayList<>();

  @Test
  void aPartThatIsStillStartingIsStoppedOnceItHasStarted() throws Exception {
    CompletableFuture<String> name = new CompletableFuture<>();
    ParallelStart<AutoCloseable> start = new ParallelStart<>(parts -> parts.add(part(name.join())));
    Thread closer = new Thread(start::close);

    closer.start();
    await().until(() -> closer.getState() == Thread.State.WAITING);
    name.complete("late");
    closer.join();

    assertThat(stopped).containsExactly("late");
  }

  @Test
  void aFailureReachesTheCallerAndWhatHadStartedIsStopped() {
    RuntimeException failure = new IllegalStateException("no port");
    try (ParallelStart<String> start =
        new ParallelStart<>(
            parts -> {
              parts.add(part("first"));
              throw failure;
            })) {
      assertThatThrownBy(start::await).isSameAs(failure);
    }

    assertThat(stopped).containsExactly("first");
  }

  private AutoCloseable part(String name) {
    return () -> stopped.add(name);
  }
}
