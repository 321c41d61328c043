package io.sluice.hub.call;

import static java.util.Objects.requireNonNullElse;
import static java.util.concurrent.CompletableFuture.completedFuture;

import io.sluice.api.Request;
import io.sluice.api.event.EventCursor;
import io.sluice.api.event.EventPage;
import io.sluice.api.event.ListEvents;
import io.sluice.api.invoice.RefundInvoice;
import io.sluice.api.message.ListMessages;
import io.sluice.api.message.MessagePage;
import io.sluice.api.payment.RebalanceChannels;
import io.sluice.api.payment.SendPayment;
import io.sluice.api.stream.CloseStream;
import io.sluice.api.stream.ReportBytes;
import io.sluice.hub.json.MethodSpec;
import io.sluice.hub.time.Scheduler;
import io.sluice.protocol.failure.Reason;
import io.sluice.rpc.RpcException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The layer that ends a call soon after its {@code waitSeconds}. A handler does so itself, unless
 * the database or a cluster's lead keeps it waiting. The handler's work goes on either way.
 */
public record WaitLimits(Scheduler scheduler) implements CallLayer {
  /** So that the handler's own answer comes first, if it can give one. */
  private static final Duration GRACE = Duration.ofSeconds(2);

  /** A call that is not to wait must still read or store. */
  private static final Duration INSTEAD_OF_ZERO = Duration.ofSeconds(3);

  private static final Map<String, Rule<?>> RULES =
      Stream.<Rule<?>>of(
              new Rule<>(ListEvents.class, ListEvents::waitSeconds, WaitLimits::noEvents),
              new Rule<>(ListMessages.class, ListMessages::waitSeconds, WaitLimits::noMessages),
              new Rule<>(SendPayment.class, WaitLimits::of, WaitLimits::notAnswered),
              new Rule<>(RefundInvoice.class, WaitLimits::of, WaitLimits::notAnswered),
              new Rule<>(RebalanceChannels.class, WaitLimits::of, WaitLimits::notAnswered),
              new Rule<>(ReportBytes.class, WaitLimits::of, WaitLimits::notStored),
              new Rule<>(CloseStream.class, WaitLimits::of, WaitLimits::notStored))
          .collect(Collectors.toUnmodifiableMap(rule -> rule.spec().name(), rule -> rule));

  /**
   * @param waitOf gives null for a call with no limit
   * @param whenLate gives the answer, or throws
   */
  private record Rule<T extends Request<?>>(
      Class<T> type, Function<T, @Nullable Duration> waitOf, Function<T, ApiResult> whenLate) {
    MethodSpec<?> spec() {
      return MethodSpec.ofType(type);
    }
  }

  public static Duration of(SendPayment request) {
    return requireNonNullElse(request.waitSeconds(), Duration.ofSeconds(60));
  }

  public static Duration of(RefundInvoice request) {
    return requireNonNullElse(request.waitSeconds(), Duration.ofSeconds(60));
  }

  public static Duration of(RebalanceChannels request) {
    return requireNonNullElse(request.waitSeconds(), Duration.ofSeconds(60));
  }

  public static Duration of(ReportBytes request) {
    return requireNonNullElse(request.waitSeconds(), Duration.ofSeconds(90));
  }

  public static Duration of(CloseStream request) {
    return requireNonNullElse(request.waitSeconds(), Duration.ofSeconds(20));
  }

  @Override
  public CompletableFuture<ApiResult> handle(ApiCall call, CallHandler next) {
    Rule<?> rule = RULES.get(call.method());
    return rule == null ? next.handle(call) : handle(rule, call, next);
  }

  private <T extends Request<?>> CompletableFuture<ApiResult> handle(
      Rule<T> rule, ApiCall call, CallHandler next) {
    T request;
    try {
      request = rule.type().cast(call.requestFor(rule.spec()));
    } catch (RpcException malformed) {
      return next.handle(call); // An application's layer may yet mend it.
    }
    Duration wait = rule.waitOf().apply(request);
    CompletableFuture<ApiResult> answer = next.handle(call);
    return wait == null || answer.isDone()
        ? answer
        : within(
            wait.isZero() ? INSTEAD_OF_ZERO : wait, answer, () -> rule.whenLate().apply(request));
  }

  /** The grace has a timer of its own, so the handler gets it even after a pause of the process. */
  private CompletableFuture<ApiResult> within(
      Duration wait, CompletableFuture<ApiResult> answer, Supplier<ApiResult> otherwise) {
    CompletableFuture<Boolean> ended = answer.handle((result, error) -> true);
    return scheduler
        .completeAfter(wait, ended.copy(), false)
        .thenCompose(early -> scheduler.completeAfter(GRACE, ended.copy(), false))
        .thenCompose(inTime -> answer.isDone() ? answer : completedFuture(otherwise.get()));
  }

  private static ApiResult noEvents(ListEvents request) {
    EventCursor after = request.after();
    if (after == null || Duration.ZERO.equals(request.waitSeconds())) {
      throw notRead();
    }
    return new ApiResult.FromHandler<>(MethodSpec.of(request), new EventPage(after, List.of()));
  }

  private static ApiResult noMessages(ListMessages request) {
    if (Duration.ZERO.equals(request.waitSeconds())) {
      throw notRead();
    }
    return new ApiResult.FromHandler<>(
        MethodSpec.of(request),
        new MessagePage(requireNonNullElse(request.after(), 0L), List.of()));
  }

  /** To a caller that was not waiting for news, an empty page would say that there is none. */
  private static RuntimeException notRead() {
    return Reason.BUSY.exception("the node could not read the list in time");
  }

  private static ApiResult notAnswered(Request<?> request) {
    throw Reason.TIMED_OUT.exception(
        "the node has not answered in time, and the payment may still be made: repeat the call with its paymentId, or see pay_list");
  }

  private static ApiResult notStored(Request<?> request) {
    throw Reason.TIMED_OUT.exception(
        "the node has not stored the stream in time; the call may still take effect, and is safe to repeat");
  }
}
