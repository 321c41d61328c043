package io.sluice.hub.cli;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.hub.client.RpcClient;
import io.sluice.protocol.failure.RefusedException;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Tells how far the chain has come while a command waits for it. */
final class ChainWait {
  private static final Duration POLL_INTERVAL = Duration.ofMillis(500);

  private final Subcommand command;
  private final NodeClient node;
  private final long chainId;
  private final long began = System.nanoTime();
  private final long firstBlock;
  private Duration nextWord = Duration.ofSeconds(1);

  ChainWait(Subcommand command, NodeClient node, long chainId) {
    this.command = command;
    this.node = node;
    this.chainId = chainId;
    this.firstBlock = chainIn(node.info()).path("headBlock").asLong();
  }

  <T> T during(Supplier<T> call) {
    CompletableFuture<T> result =
        CompletableFuture.supplyAsync(call, task -> new Thread(task, "call").start());
    CompletableFuture<Boolean> ended = result.handle((value, error) -> true);
    while (!ended
        .copy()
        .completeOnTimeout(false, POLL_INTERVAL.toMillis(), TimeUnit.MILLISECONDS)
        .join()) {
      try {
        tell(null);
      } catch (CommandFailure | RefusedException e) {
        break; // The call's own answer says more.
      }
    }
    try {
      return result.join();
    } catch (CompletionException e) {
      throw e.getCause() instanceof RuntimeException cause ? cause : e;
    }
  }

  /** Speaks less often the longer the wait is. */
  void tell(@Nullable Instant disputeDeadline) {
    Duration waited = Duration.ofNanos(System.nanoTime() - began);
    if (waited.compareTo(nextWord) < 0) {
      return;
    }
    nextWord = waited.plus(waited.dividedBy(3)).plusSeconds(1);
    JsonNode info = node.call("node_info", RpcClient.params());
    JsonNode chain = chainIn(info);
    Instant now = Instant.parse(info.path("time").asText());
    String progress =
        disputeDeadline == null
            ? "%d of about %d blocks"
                .formatted(
                    chain.path("headBlock").asLong() - firstBlock,
                    chain.path("confirmations").asLong() + 1)
            : disputeDeadline.isAfter(now)
                ? "the dispute ends at " + disputeDeadline
                : "the dispute has ended";
    command.note(
        "[%3d s] %s%s"
            .formatted(
                waited.toSeconds(),
                progress,
                chain.path("fresh").asBoolean() ? "" : "; the node hears nothing from the chain"));
  }

  private JsonNode chainIn(JsonNode info) {
    return info.path("chains")
        .valueStream()
        .filter(chain -> chain.path("chainId").asLong() == chainId)
        .findFirst()
        .orElseThrow();
  }
}
