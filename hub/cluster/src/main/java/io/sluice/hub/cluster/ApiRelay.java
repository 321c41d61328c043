package io.sluice.hub.cluster;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.api.Scope;
import io.sluice.hub.call.ApiCall;
import io.sluice.hub.call.ApiResult;
import io.sluice.hub.call.CallHandler;
import io.sluice.hub.call.Grant;
import io.sluice.hub.cluster.proto.Sent;
import io.sluice.hub.json.Errors;
import io.sluice.hub.json.Json;
import io.sluice.hub.json.MethodSpec;
import io.sluice.hub.methods.Methods;
import io.sluice.hub.payment.TimedIds;
import io.sluice.hub.time.Backoff;
import io.sluice.hub.time.Faults;
import io.sluice.hub.time.Scheduler;
import io.sluice.persistence.journal.Fields;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.rpc.RpcException;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** Has the lead answer every API call, so that all machines give the same answers. */
public record ApiRelay(ClusterLinks links) implements CallHandler {
  private static final Duration PATIENCE = Duration.ofMinutes(30);
  private static final Backoff UNTIL_THERE_IS_A_LEAD = Backoff.steady(151, Duration.ofMillis(200));

  /** No lead has read the call, or the lead that did has stopped before it answered. */
  private static final class Unanswered extends RuntimeException {
    private static final long serialVersionUID = 1L;

    final boolean cutShort;

    Unanswered(boolean cutShort) {
      super(null, null, false, false);
      this.cutShort = cutShort;
    }
  }

  /** The parameters go on as they came, since the lead may be of a later release. */
  @Override
  public CompletableFuture<ApiResult> handle(ApiCall call) {
    Optional<MethodSpec<?>> spec = Optional.ofNullable(Methods.SPECS.get(call.method()));
    boolean movesFunds = spec.filter(MethodSpec::movesFunds).isPresent();
    boolean repeatable = movesFunds || spec.filter(MethodSpec::harmlessTwice).isPresent();
    JsonNode given = call.params();
    JsonNode params = (given.isArray() && given.size() == 1 ? given.path(0) : given).deepCopy();
    // With an id, a payment can be followed from one lead to the next.
    if (movesFunds && params instanceof ObjectNode object && !object.hasNonNull("paymentId")) {
      object.put("paymentId", TimedIds.next().value());
    }
    Sent.Packet.ApiCall packet =
        Sent.Packet.ApiCall.newBuilder()
            .setMethod(call.method())
            .addAllScopes(call.from().grant().scopes().stream().map(Scope::toString).toList())
            .setSpender(call.from().tokenName().orElse(""))
            .setParamsJson(params.isMissingNode() ? "null" : params.toString())
            .build();
    AtomicBoolean begun = new AtomicBoolean();
    return links
        .scheduler
        .retry(
            UNTIL_THERE_IS_A_LEAD,
            error -> error instanceof Unanswered silence && (repeatable || !silence.cutShort),
            () -> askLead(packet, begun))
        .exceptionallyCompose(
            error ->
                explain(error, begun.get(), movesFunds ? params.path("paymentId").asText() : null))
        .thenApply(ApiRelay::resultOf);
  }

  /** It sets {@code begun} if a lead may have begun the call, and has stopped. */
  private CompletableFuture<Sent.Answer> askLead(Sent.Packet.ApiCall packet, AtomicBoolean begun) {
    Optional<String> lead = links.lead();
    return links
        .askLead(MachineMessenger.packet().setApiCall(packet), PATIENCE)
        .exceptionallyCompose(
            error -> {
              Reason reason =
                  RefusedException.in(error)
                      .map(RefusedException::reason)
                      .orElse(Reason.UNSPECIFIED);
              if (reason == Reason.TIMED_OUT
                  && lead.filter(links.members.all()::contains).isEmpty()) {
                return completedFuture(Served.CUT_SHORT);
              }
              return failedFuture(reason == Reason.SHUTTING_DOWN ? new Unanswered(false) : error);
            })
        .thenApply(
            answer -> {
              if (answer.hasCutShort()) {
                begun.set(true);
                throw new Unanswered(true);
              }
              return answer;
            });
  }

  /**
   * Once some lead has begun a call, no error may say that nothing was done.
   *
   * @param paymentId null unless the call moves funds
   */
  private static CompletableFuture<Sent.Answer> explain(
      Throwable error, boolean begun, @Nullable String paymentId) {
    if (!(Faults.causeOf(error) instanceof Unanswered)) {
      return begun && paymentId != null
          ? Faults.afterStart("under the last lead, the call", failedFuture(error))
          : failedFuture(error);
    }
    return failedFuture(
        begun
            ? Reason.TIMED_OUT.exception(
                "the cluster's lead stopped before it answered; the request may still take effect"
                    + (paymentId == null ? "" : ", so repeat it only with paymentId " + paymentId))
            : ClusterLinks.noLead());
  }

  private static ApiResult resultOf(Sent.Answer answer) {
    if (answer.hasRpcError()) {
      throw Errors.withCode(answer.getRpcError().getCode(), answer.getRpcError().getMessage());
    }
    return new ApiResult.FromJson(Json.reread(answer.getJson()));
  }

  /** The calls that a lead is answering. The machine that took each has checked its scope. */
  static final class Served implements AutoCloseable {
    private static final Duration DRAIN_PATIENCE = Duration.ofSeconds(2);
    private static final Sent.Answer CUT_SHORT =
        Sent.Answer.newBuilder().setCutShort(Fields.NOTHING).build();

    private final CallHandler methods;
    private final Executor executor;
    private final Scheduler scheduler;
    private final Map<Object, CompletableFuture<Sent.Answer>> waiting = new ConcurrentHashMap<>();
    private volatile boolean closed;

    Served(CallHandler methods, Executor executor, Scheduler scheduler) {
      this.methods = methods;
      this.executor = executor;
      this.scheduler = scheduler;
    }

    CompletableFuture<Sent.Answer> answer(Sent.Packet.ApiCall call) {
      if (closed) {
        throw ClusterLinks.noLead();
      }
      Grant grant =
          call.getSpender().isEmpty()
              ? Grant.OWNER
              : Grant.of(call.getSpender(), call.getScopesList());
      CompletableFuture<Sent.Answer> answer =
          CompletableFuture.supplyAsync(() -> Json.reread(call.getParamsJson()), executor)
              .thenCompose(params -> methods.handle(ApiCall.by(grant, call.getMethod(), params)))
              .thenApply(
                  result -> Sent.Answer.newBuilder().setJson(result.json().toString()).build())
              .exceptionallyCompose(Served::answerFor);
      Object key = new Object();
      waiting.put(key, answer);
      return answer.whenComplete((given, error) -> waiting.remove(key));
    }

    @Override
    public void close() {
      closed = true;
      scheduler.until(waiting::isEmpty, DRAIN_PATIENCE).join();
      waiting.values().forEach(call -> call.complete(CUT_SHORT));
    }

    /**
     * {@code SHUTTING_DOWN} would say that no lead has read the call, and this one has begun it.
     */
    private static CompletableFuture<Sent.Answer> answerFor(Throwable error) {
      if (error.getCause() instanceof RpcException misuse) {
        Sent.Answer.Builder answer = Sent.Answer.newBuilder();
        answer
            .getRpcErrorBuilder()
            .setCode(misuse.code())
            .setMessage(String.valueOf(misuse.getMessage()));
        return completedFuture(answer.build());
      }
      boolean cutShort =
          RefusedException.in(error)
              .filter(known -> known.reason() == Reason.SHUTTING_DOWN)
              .isPresent();
      return cutShort ? completedFuture(CUT_SHORT) : failedFuture(error);
    }
  }
}
