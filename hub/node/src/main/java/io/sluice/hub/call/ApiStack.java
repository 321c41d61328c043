package io.sluice.hub.call;

import com.fasterxml.jackson.databind.JsonNode;
import io.micrometer.core.instrument.MeterRegistry;
import io.sluice.hub.json.Errors;
import io.sluice.rpc.Call;
import io.sluice.rpc.Handler;
import io.sluice.rpc.Layer;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;

/** All the layers between a transport and the methods. */
public final class ApiStack implements Handler {
  private static final Duration DRAIN_PATIENCE = Duration.ofSeconds(2);

  private static final Layer PLAIN_ERRORS =
      (call, next) ->
          next.handle(call)
              .exceptionallyCompose(failure -> CompletableFuture.failedFuture(Errors.of(failure)));

  private final WaitingCalls waiting = new WaitingCalls();
  private final Handler whole;

  /** An application's layer comes last, so it sees only calls that are allowed. */
  public ApiStack(
      List<Spec> specs,
      Credentials credentials,
      MeterRegistry metrics,
      Layer application,
      Handler methods) {
    Map<String, Spec> byName =
        specs.stream().collect(Collectors.toUnmodifiableMap(Spec::name, spec -> spec));
    whole =
        Layer.stack(
                PLAIN_ERRORS,
                Observers.metrics(byName, metrics),
                Access.authentication(credentials, byName),
                Observers.logging(byName),
                Access.authorization(byName),
                waiting,
                application,
                PLAIN_ERRORS)
            .before(methods);
  }

  @Override
  public CompletableFuture<JsonNode> handle(Call call) {
    return whole.handle(call);
  }

  /** Refuses new calls, and answers all that wait. */
  public void drain() {
    waiting.drain(DRAIN_PATIENCE);
  }
}
