package io.sluice.hub.call;

import static java.util.concurrent.CompletableFuture.failedFuture;

import com.fasterxml.jackson.databind.JsonNode;
import io.micrometer.core.instrument.MeterRegistry;
import io.sluice.api.Request;
import io.sluice.api.Scope;
import io.sluice.hub.client.ApiClient;
import io.sluice.hub.json.Errors;
import io.sluice.hub.json.MethodSpec;
import io.sluice.hub.time.Scheduler;
import io.sluice.rpc.Call;
import io.sluice.rpc.Handler;
import io.sluice.rpc.Layer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * All the layers between a caller and the methods. It takes JSON calls as a {@link Handler}, and
 * the owner's typed calls from inside the process. Its futures complete on threads that must not
 * wait.
 */
public final class ApiStack implements Handler, ApiClient {
  private static final Duration DRAIN_PATIENCE = Duration.ofSeconds(2);

  private final WaitingCalls waiting = new WaitingCalls();
  private final CallHandler whole;

  /**
   * Stacks the layers in front of the methods.
   *
   * @param scopes for each method's name, the scopes that allow it besides admin
   * @param application comes last, so it sees only calls that are allowed
   */
  public ApiStack(
      Map<String, Set<Scope>> scopes,
      Credentials credentials,
      MeterRegistry metrics,
      Scheduler scheduler,
      @Nullable Layer application,
      CallHandler methods) {
    List<CallLayer> layers = new ArrayList<>();
    layers.add(Observers.metrics(scopes.keySet(), metrics));
    layers.add(Access.authentication(credentials, scopes));
    layers.add(Observers.logging(scopes));
    layers.add(Access.authorization(scopes));
    // Outside the slots, so a call that is given up keeps its own until its work has ended.
    layers.add(new WaitLimits(scheduler));
    layers.add(waiting);
    if (application != null) {
      layers.add(CallLayer.of(application));
    }
    layers.add((call, next) -> withRpcErrors(next.handle(call)));
    whole = CallLayer.stack(layers, methods);
  }

  /** Fails only with an {@link RpcException}. */
  @Override
  public CompletableFuture<JsonNode> handle(Call call) {
    return withRpcErrors(whole.handle(ApiCall.of(call)).thenApply(ApiResult::json));
  }

  /** Fails only with an {@link RpcException}, as the library's calls do. */
  public <R> CompletableFuture<R> handle(Request<R> request) {
    return withRpcErrors(
        whole
            .handle(ApiCall.byOwner(request))
            .thenApply(result -> result.as(MethodSpec.of(request))));
  }

  @Override
  public <R> CompletableFuture<R> callAsync(Request<R> request) {
    return handle(request)
        .exceptionallyCompose(failure -> failedFuture(Errors.asRefusal(Errors.of(failure))));
  }

  /** Refuses new calls, and answers all that wait. */
  public void drain(Scheduler scheduler) {
    waiting.drain(scheduler, DRAIN_PATIENCE);
  }

  private static <T> CompletableFuture<T> withRpcErrors(CompletableFuture<T> answer) {
    return answer.exceptionallyCompose(failure -> failedFuture(Errors.of(failure)));
  }
}
