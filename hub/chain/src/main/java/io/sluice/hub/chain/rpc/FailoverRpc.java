package io.sluice.hub.chain.rpc;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.hub.time.Scheduler;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;

/** Asks one provider for as long as it serves, and then the next. */
final class FailoverRpc implements Rpc {
  private static final Duration RETURN_TO_FIRST_AFTER = Duration.ofMinutes(5);

  private final List<Rpc> providers;
  private final Scheduler scheduler;
  private final AtomicReference<Choice> choice;

  /** The provider that is asked first, and when it was chosen. */
  private record Choice(int index, long sinceNanos) {}

  /** Takes the providers in order of preference. */
  FailoverRpc(List<Rpc> providers, Scheduler scheduler) {
    this.providers = List.copyOf(providers);
    this.scheduler = scheduler;
    this.choice = new AtomicReference<>(choose(0));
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
          choice.set(choose(index));
        }
        return result;
      } catch (ProviderException e) {
        if (e.kind() == ProviderException.Kind.REVERTED) {
          throw e;
        }
        if (failure == null || rank(e) > rank(failure)) {
          failure = e;
        }
      }
    }
    throw Objects.requireNonNull(failure);
  }

  /** Of the providers' failures, the caller gets the one that it can best act on. */
  private static int rank(ProviderException failure) {
    return switch (failure.kind()) {
      case UNAVAILABLE -> 0;
      case WRONG_CHAIN -> 1;
      case BUSY -> 2;
      case UNEXPLAINED -> 3;
      case TIMED_OUT -> 4;
      case REFUSED, REVERTED -> 5;
    };
  }

  /** The index of the provider that is asked first. */
  int current() {
    return indexOf(Objects.requireNonNull(choice.get()));
  }

  void switchProvider() {
    choice.updateAndGet(last -> choose((indexOf(last) + 1) % providers.size()));
  }

  private Choice choose(int index) {
    return new Choice(index, scheduler.nanoTime());
  }

  private int indexOf(Choice last) {
    boolean expired = scheduler.since(last.sinceNanos()).compareTo(RETURN_TO_FIRST_AFTER) > 0;
    return expired ? 0 : last.index();
  }
}
