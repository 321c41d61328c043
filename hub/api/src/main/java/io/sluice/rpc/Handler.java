package io.sluice.rpc;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.concurrent.CompletableFuture;

/** Answers calls. To a {@link Layer}, it is the rest of the stack. */
@FunctionalInterface
public interface Handler {
  /** Gives the call's result, or fails with an {@link RpcException}. */
  CompletableFuture<JsonNode> handle(Call call);
}
