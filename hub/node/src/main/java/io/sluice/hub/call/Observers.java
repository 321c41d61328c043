package io.sluice.hub.call;

import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import io.sluice.api.Scope;
import io.sluice.hub.json.Errors;
import io.sluice.hub.time.Faults;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.rpc.RpcException;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/** The layers that log and count calls. Neither records any text that a caller chose. */
final class Observers {
  private static final Logger LOG = LoggerFactory.getLogger("io.sluice.Api");

  private record Labels(String method, String outcome) {}

  private Observers() {}

  /** A call that only an admin may make is logged at level info, as a trail of who made it. */
  static CallLayer logging(Map<String, Set<Scope>> methods) {
    return (call, next) ->
        next.handle(call)
            .whenComplete(
                (result, failure) ->
                    LOG.atLevel(
                            Set.of().equals(methods.get(call.method())) ? Level.INFO : Level.DEBUG)
                        .log(
                            "{} by {}: {}",
                            nameOf(call, methods.keySet()),
                            call.caller(),
                            outcomeOf(failure)));
  }

  static CallLayer metrics(Set<String> methods, MeterRegistry registry) {
    Meter.MeterProvider<Timer> timers =
        Timer.builder("sluice.api.calls")
            .description("API calls, and the wait for each answer")
            .withRegistry(registry);
    // The registry would build and sort the tags at each call.
    Map<Labels, Timer> known = new ConcurrentHashMap<>();
    return (call, next) -> {
      Timer.Sample began = Timer.start(registry);
      return next.handle(call)
          .whenComplete(
              (result, failure) ->
                  began.stop(
                      known.computeIfAbsent(
                          new Labels(nameOf(call, methods), outcomeOf(failure)),
                          labels ->
                              timers.withTags(
                                  "method", labels.method(), "outcome", labels.outcome()))));
    };
  }

  private static String nameOf(ApiCall call, Set<String> methods) {
    return methods.contains(call.method()) ? call.method() : "other";
  }

  private static String outcomeOf(@Nullable Throwable failure) {
    if (failure == null) {
      return "ok";
    }
    return Faults.causeOf(failure) instanceof RpcException error
        ? error.reason()
        : RefusedException.in(failure)
            .map(refusal -> refusal.reason().name())
            .orElse(Errors.INTERNAL_ERROR.name());
  }
}
