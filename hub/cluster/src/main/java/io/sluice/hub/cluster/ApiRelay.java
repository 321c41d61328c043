package io.sluice.hub.cluster;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.hub.call.ApiCall;
import io.sluice.hub.call.Scope;
import io.sluice.hub.cluster.proto.Sent;
import io.sluice.hub.json.Errors;
import io.sluice.hub.json.Json;
import io.sluice.hub.payment.TimedIds;
import io.sluice.hub.time.Faults;
import io.sluice.hub.time.Polling;
import io.sluice.persistence.journal.Fields;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.rpc.Call;
import io.sluice.rpc.Handler;
import io.sluice.rpc.RpcException;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;

/** Has the lead answer every API call, so that all machines give the same answers. */
public record ApiRelay(ClusterLinks links) implements Handler {
  private static final Duration PATIENCE = Duration.ofMinutes(30);
  private static final Executor SHORTLY =
      CompletableFuture.delayedExecutor(200, TimeUnit.MILLISECONDS);
  private static final int TRIES = 150;
  private static final Set<String> PAYING =
      Set.of(
          "pay_send",
          "chan_withdraw",
          "chan_deposit",
          "chan_createTransfer",
          "wallet_send",
          "wallet_claim",
          "stream_open");
  private static final Pattern HARMLESS_TWICE =
      Pattern.compile(
          "[a-z]+_(get.*|list|info|inspect|quote)|paywall_.*|stream_(offer|report|close)"
              + "|invoice_create|peer_connect|settings_set");

  @Override
  public CompletableFuture<JsonNode> handle(Call given) {
    String method = given.method();
    JsonNode params = given.params();
    JsonNode named = (params.isArray() && params.size() == 1 ? params.path(0) : params).deepCopy();
    // With an id, a payment can be followed from one lead to the next.
    if (PAYING.contains(method)
        && named instanceof ObjectNode object
        && !object.hasNonNull("paymentId")) {
      object.put("paymentId", TimedIds.next().value());
    }
    Sent.Letter.ApiCall call =
        Sent.Letter.ApiCall.newBuilder()
            .setMethod(method)
            .addAllScopes(ApiCall.of(given).grant().scopes().stream().map(Scope::toString).toList())
            .setSpender(ApiCall.of(given).tokenName().orElse(""))
            .setParamsJson(named.isMissingNode() ? "null" : named.toString())
            .build();
    String doubt =
        "the cluster's lead stopped before it answered; the request may still take effect"
            + (PAYING.contains(method)
                ? ", so repeat it only with paymentId " + named.path("paymentId").asText()
                : "");
    return send(
            new Errand(
                call, PAYING.contains(method) || HARMLESS_TWICE.matcher(method).matches(), doubt),
            false,
            TRIES)
        .thenApply(
            answer -> {
              if (answer.hasRpcError()) {
                throw Errors.withCode(
                    answer.getRpcError().getCode(), answer.getRpcError().getMessage());
              }
              return Json.reread(answer.getJson());
            });
  }

  private record Errand(Sent.Letter.ApiCall letter, boolean repeatable, String doubt) {}

  /** Once some lead has begun a call, no error may pass for word that nothing was done. */
  private CompletableFuture<Sent.Answer> send(Errand call, boolean begun, int triesLeft) {
    return askLead(call)
        .thenCompose(
            answer -> {
              boolean cutShort = answer.filter(Sent.Answer::hasCutShort).isPresent();
              if (answer.isPresent() && !cutShort) {
                return CompletableFuture.completedFuture(answer.get());
              }
              if (triesLeft > 0 && (call.repeatable() || !cutShort)) {
                return CompletableFuture.runAsync(() -> {}, SHORTLY)
                    .thenCompose(
                        later -> {
                          CompletableFuture<Sent.Answer> next =
                              send(call, begun || cutShort, triesLeft - 1);
                          return cutShort && PAYING.contains(call.letter().getMethod())
                              ? Faults.afterStart("under the last lead, the call", next)
                              : next;
                        });
              }
              throw begun || cutShort
                  ? Reason.TIMED_OUT.exception(call.doubt())
                  : ClusterLinks.noLead();
            });
  }

  /** Empty if no lead has read it. */
  private CompletableFuture<Optional<Sent.Answer>> askLead(Errand call) {
    Optional<String> lead = links.lead();
    return links
        .askLead(MachineMessenger.letter().setApiCall(call.letter()), PATIENCE)
        .thenApply(Optional::of)
        .exceptionallyCompose(
            error -> {
              Reason reason =
                  RefusedException.in(error)
                      .map(RefusedException::reason)
                      .orElse(Reason.UNSPECIFIED);
              if (reason == Reason.TIMED_OUT
                  && lead.filter(links.members.all()::contains).isEmpty()) {
                return CompletableFuture.completedFuture(Optional.of(Served.CUT_SHORT));
              }
              return reason == Reason.SHUTTING_DOWN
                  ? CompletableFuture.completedFuture(Optional.empty())
                  : CompletableFuture.failedFuture(error);
            });
  }

  /** The calls that a lead is answering. */
  static final class Served implements AutoCloseable {
    private static final Duration DRAIN_PATIENCE = Duration.ofSeconds(2);

    private static final Sent.Answer CUT_SHORT =
        Sent.Answer.newBuilder().setCutShort(Fields.NOTHING).build();

    private final Handler methods;
    private final Executor executor;
    private final Map<Object, CompletableFuture<Sent.Answer>> waiting = new ConcurrentHashMap<>();
    private volatile boolean closed;

    Served(Handler methods, Executor executor) {
      this.methods = methods;
      this.executor = executor;
    }

    CompletableFuture<Sent.Answer> answer(Sent.Letter.ApiCall call) {
      if (closed) {
        throw ClusterLinks.noLead();
      }
      CompletableFuture<Sent.Answer> answer =
          CompletableFuture.supplyAsync(() -> Json.reread(call.getParamsJson()), executor)
              .thenCompose(
                  params ->
                      methods.handle(
                          ApiCall.relayed(
                              call.getMethod(), params, call.getSpender(), call.getScopesList())))
              .thenApply(result -> Sent.Answer.newBuilder().setJson(result.toString()).build())
              .exceptionallyCompose(Served::explain);
      Object key = new Object();
      waiting.put(key, answer);
      return answer.whenComplete((given, error) -> waiting.remove(key));
    }

    @Override
    public void close() {
      closed = true;
      Polling.until(waiting::isEmpty, DRAIN_PATIENCE);
      waiting.values().forEach(call -> call.complete(CUT_SHORT));
    }

    /** A call that has begun must not pass for one that no lead has read. */
    private static CompletableFuture<Sent.Answer> explain(Throwable error) {
      if (error.getCause() instanceof RpcException misuse) {
        Sent.Answer.Builder answer = Sent.Answer.newBuilder();
        answer
            .getRpcErrorBuilder()
            .setCode(misuse.code())
            .setMessage(String.valueOf(misuse.getMessage()));
        return CompletableFuture.completedFuture(answer.build());
      }
      boolean cutShort =
          RefusedException.in(error)
              .filter(known -> known.reason() == Reason.SHUTTING_DOWN)
              .isPresent();
      return cutShort
          ? CompletableFuture.completedFuture(CUT_SHORT)
          : CompletableFuture.failedFuture(error);
    }
  }
}
