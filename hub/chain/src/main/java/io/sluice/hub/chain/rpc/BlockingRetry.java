package io.sluice.hub.chain.rpc;

import io.sluice.hub.time.Backoff;
import io.sluice.hub.time.Faults;
import io.sluice.hub.time.Scheduler;
import java.util.function.Predicate;
import java.util.function.Supplier;

/** {@link Scheduler#retry} for a call that blocks. It needs no thread but the caller's. */
public final class BlockingRetry {
  private BlockingRetry() {}

  /** Returns or throws what the last try did. */
  public static <T> T run(
      Scheduler scheduler, Backoff backoff, Predicate<Throwable> worthRetrying, Supplier<T> call)
      throws InterruptedException {
    for (int number = 1; ; number++) {
      try {
        return call.get();
      } catch (RuntimeException e) {
        if (number >= backoff.tries() || !worthRetrying.test(Faults.causeOf(e))) {
          throw Faults.causeOf(e) instanceof RuntimeException cause ? cause : e;
        }
      }
      scheduler.pause(backoff.pauseAfter(number));
    }
  }
}
