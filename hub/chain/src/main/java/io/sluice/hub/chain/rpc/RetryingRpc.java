package io.sluice.hub.chain.rpc;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;

/** Rides out a short outage. Every request is safe to repeat, a signed transaction too. */
final class RetryingRpc implements Rpc {
  private static final int ATTEMPTS = 3;
  private static final long FIRST_PAUSE_MILLIS = 100;

  private final Rpc below;

  RetryingRpc(Rpc below) {
    this.below = below;
  }

  @Override
  public JsonNode call(String method, List<Object> params) {
    for (int attempt = 1; ; attempt++) {
      try {
        return below.call(method, params);
      } catch (ProviderException e) {
        if (attempt == ATTEMPTS || !mayPass(method, e)) {
          throw e;
        }
        try {
          Thread.sleep(FIRST_PAUSE_MILLIS << (attempt - 1));
        } catch (InterruptedException interrupted) {
          Thread.currentThread().interrupt();
          throw e;
        }
      }
    }
  }

  /** A slow log query needs a narrower range, not another go. */
  private static boolean mayPass(String method, ProviderException failure) {
    return failure.kind() == ProviderException.Kind.UNAVAILABLE
        || (failure.kind() == ProviderException.Kind.TIMED_OUT && !method.equals("eth_getLogs"));
  }
}
