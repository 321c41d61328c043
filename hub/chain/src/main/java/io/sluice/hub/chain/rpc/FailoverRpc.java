package io.sluice.hub.chain.rpc;

import com.fasterxml.jackson.databind.JsonNode;
import java.time.Duration;
import java.util.List;
import java.util.Objects;

/** Asks one provider for as long as it serves, and then the next. */
final class FailoverRpc implements Rpc {
  private static final Duration RETURN_TO_FIRST_AFTER = Duration.ofMinutes(5);

  private final List<Rpc> providers;
  private int current;
  private long switchedAtNanos;

  /** Takes the providers in order of preference. */
  FailoverRpc(List<Rpc> providers) {
    this.providers = List.copyOf(providers);
  }

  @Override
  public JsonNode call(String method, List<Object> params) {
    int first = current();
    ProviderException failure = null;
    for (int i = 0; i < providers.size(); i++) {
      int index = (first + i) % providers.size();
      try {
        JsonNode result = providers.get(index).call(method, params);
        if (index != first) {
          switchTo(index);
        }
        return result;
      } catch (ProviderException e) {
        if (e.kind() == ProviderException.Kind.REVERTED) {
          throw e;
        }
        if (failure == null || failure.kind() == ProviderException.Kind.UNAVAILABLE) {
          failure = e;
        }
      }
    }
    throw Objects.requireNonNull(failure);
  }

  synchronized void switchProvider() {
    switchTo((current + 1) % providers.size());
  }

  private synchronized void switchTo(int index) {
    current = index;
    switchedAtNanos = System.nanoTime();
  }

  private synchronized int current() {
    if (System.nanoTime() - switchedAtNanos > RETURN_TO_FIRST_AFTER.toNanos()) {
      current = 0;
    }
    return current;
  }
}
