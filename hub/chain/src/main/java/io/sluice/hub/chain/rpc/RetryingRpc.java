package io.sluice.hub.chain.rpc;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.hub.chain.rpc.ProviderException.Kind;
import io.sluice.hub.time.Backoff;
import io.sluice.hub.time.Scheduler;
import java.time.Duration;
import java.util.List;

/** Repeats a request through a short outage. Any is safe to repeat, a signed transaction too. */
final class RetryingRpc implements Rpc {
  /** Three seconds, which outlasts a limit on the requests of one second. */
  static final Backoff IN_A_NODE = new Backoff(5, Duration.ofMillis(200), Duration.ofMillis(1600));

  /** Fifteen seconds. A command, unlike a node, has no later poll to try again in. */
  static final Backoff IN_A_COMMAND = new Backoff(9, Duration.ofMillis(200), Duration.ofSeconds(3));

  private static final Backoff BRIEF =
      new Backoff(3, Duration.ofMillis(100), Duration.ofMillis(200));
  private static final Backoff NEVER = Backoff.steady(1, Duration.ZERO);

  private final Rpc delegate;
  private final Backoff whileBusy;
  private final Scheduler scheduler;

  RetryingRpc(Rpc delegate, Backoff whileBusy, Scheduler scheduler) {
    this.delegate = delegate;
    this.whileBusy = whileBusy;
    this.scheduler = scheduler;
  }

  @Override
  public JsonNode call(String method, List<Object> params) {
    for (int tries = 1; ; tries++) {
      try {
        return delegate.call(method, params);
      } catch (ProviderException e) {
        Backoff backoff = backoffFor(method, e.kind());
        if (tries >= backoff.tries()) {
          throw e;
        }
        pause(method, backoff.pauseAfter(tries));
      }
    }
  }

  /** A log query that timed out is not repeated: it needs a narrower range. */
  private Backoff backoffFor(String method, Kind kind) {
    return switch (kind) {
      case BUSY -> whileBusy;
      case UNAVAILABLE, UNEXPLAINED -> BRIEF;
      case TIMED_OUT -> method.equals("eth_getLogs") ? NEVER : BRIEF;
      case REFUSED, REVERTED, WRONG_CHAIN -> NEVER;
    };
  }

  private void pause(String method, Duration pause) {
    try {
      scheduler.pause(pause);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new ProviderException(Kind.UNAVAILABLE, method + " was interrupted");
    }
  }
}
