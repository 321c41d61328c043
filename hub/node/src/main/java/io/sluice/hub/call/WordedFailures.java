package io.sluice.hub.call;

import static java.util.concurrent.CompletableFuture.failedFuture;

import io.sluice.hub.time.Faults;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.FailureWords;
import io.sluice.protocol.failure.RefusedException;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/** Words every refusal of the methods behind it, so that no caller has to. */
public record WordedFailures(FailureWords words, CallHandler methods) implements CallHandler {
  private static final Set<String> PAYING = Set.of("pay_send", "pay_quote");

  @Override
  public CompletableFuture<ApiResult> handle(ApiCall call) {
    return methods.handle(call).exceptionallyCompose(error -> failedFuture(worded(call, error)));
  }

  private Throwable worded(ApiCall call, Throwable error) {
    if (Faults.causeOf(error) instanceof RefusedException refusal) {
      Failure failure = refusal.failure();
      return new RefusedException(
          PAYING.contains(call.method()) ? words.ofPayment(failure) : words.of(failure));
    }
    return error;
  }
}
