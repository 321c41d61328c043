package io.sluice.hub.chain.rpc;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.hub.chain.rpc.ProviderException.Kind;
import io.sluice.hub.time.Backoff;
import io.sluice.hub.time.Scheduler;
import java.time.Duration;
import java.util.List;

/** Repeats a request through a short outage. Any is safe to repeat, a signed transaction too. */
final class RetryingRpc implements Rpc {
  private static final Backoff BACKOFF =
      new Backoff(3, Duration.ofMillis(100), Duration.ofMillis(200));

  private final Rpc delegate;
  private final Scheduler scheduler;

  RetryingRpc(Rpc delegate, Scheduler scheduler) {
    this.delegate = delegate;
    this.scheduler = scheduler;
  }

  @Override
  public JsonNode call(String method, List<Object> params) {
    try {
      return BlockingRetry.run(
          scheduler,
          BACKOFF,
          error -> error instanceof ProviderException failure && isTransient(method, failure),
          () -> delegate.call(method, params));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new ProviderException(Kind.UNAVAILABLE, method + " was interrupted");
    }
  }

  /** A log query that timed out is not repeated: it needs a narrower range. */
  private static boolean isTransient(String method, ProviderException failure) {
    return failure.kind() == Kind.UNAVAILABLE
        || (failure.kind() == Kind.TIMED_OUT && !method.equals("eth_getLogs"));
  }
}
