package io.sluice.hub.paywall;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.hub.channel.Faults;
import io.sluice.hub.view.Json;
import io.sluice.protocol.value.LockHash;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Tells the node of proofs that have bought nothing, and again while it is away. */
final class Refunds {
  private static final Logger LOG = LoggerFactory.getLogger(Refunds.class);
  private static final int MAX_WAITING = 1_000;

  /** Each pause is a second longer than the last, so this is some ten minutes. */
  private static final int MOST_TRIES = 35;

  private final NodeLink node;
  private final Semaphore room = new Semaphore(MAX_WAITING);

  Refunds(NodeLink node) {
    this.node = node;
  }

  /** Completes after the first try, however that went. */
  CompletableFuture<Void> release(LockHash hash, String request) {
    JsonNode params = Json.object().put("lockHash", hash.toString()).put("requestId", request);
    return isTaken(params)
        .thenAccept(
            taken -> {
              if (!taken && room.tryAcquire()) {
                Faults.log(repeat(params, 1).whenComplete((over, error) -> room.release()));
              }
            });
  }

  private CompletableFuture<Void> repeat(JsonNode params, int number) {
    if (number == MOST_TRIES) {
      LOG.warn(
          "The payment {} may have bought nothing, and the node could not be told",
          params.path("lockHash").asText());
      return CompletableFuture.completedFuture(null);
    }
    return CompletableFuture.completedFuture(params)
        .thenComposeAsync(
            this::isTaken, CompletableFuture.delayedExecutor(number, TimeUnit.SECONDS))
        .thenCompose(
            taken -> taken ? CompletableFuture.completedFuture(null) : repeat(params, number + 1));
  }

  private CompletableFuture<Boolean> isTaken(JsonNode params) {
    return node.call(HttpClients.PAID, "paywall_release", params)
        .handle((answer, error) -> error == null);
  }
}
