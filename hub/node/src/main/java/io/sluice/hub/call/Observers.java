package io.sluice.hub.call;

import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import io.sluice.hub.json.Errors;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.rpc.Call;
import io.sluice.rpc.Layer;
import io.sluice.rpc.RpcException;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The layers that log and count calls. Neither keeps a word that a caller chose. */
final class Observers {
  private static final Logger LOG = LoggerFactory.getLogger("io.sluice.Api");

  private Observers() {}

  /** What only an admin may do shows at level info, as a trail of who did it. */
  static Layer logging(Map<String, Spec> methods) {
    return (call, next) ->
        next.handle(call)
            .whenComplete(
                (result, failure) -> {
                  Spec method = methods.get(call.method());
                  LOG.atLevel(
                          method != null && method.scopes().isEmpty()
                              ? org.slf4j.event.Level.INFO
                              : org.slf4j.event.Level.DEBUG)
                      .log(
                          "{} by {}: {}", nameOf(call, methods), call.caller(), outcomeOf(failure));
                });
  }

  static Layer metrics(Map<String, Spec> methods, MeterRegistry registry) {
    Meter.MeterProvider<Timer> timers =
        Timer.builder("sluice.api.calls")
            .description("API calls, and the wait for each answer")
            .withRegistry(registry);
    return (call, next) -> {
      long began = System.nanoTime();
      return next.handle(call)
          .whenComplete(
              (result, failure) ->
                  timers
                      .withTags("method", nameOf(call, methods), "outcome", outcomeOf(failure))
                      .record(System.nanoTime() - began, TimeUnit.NANOSECONDS));
    };
  }

  private static String nameOf(Call call, Map<String, Spec> methods) {
    return methods.containsKey(call.method()) ? call.method() : "other";
  }

  private static String outcomeOf(@Nullable Throwable failure) {
    if (failure == null) {
      return "ok";
    }
    Throwable cause = Objects.requireNonNullElse(failure.getCause(), failure);
    return cause instanceof RpcException error
        ? error.reason()
        : RefusedException.in(failure)
            .map(refusal -> refusal.reason().name())
            .orElse(Errors.INTERNAL_ERROR.name());
  }
}
