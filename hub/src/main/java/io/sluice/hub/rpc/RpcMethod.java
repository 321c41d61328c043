package io.sluice.hub.rpc;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/**
 * A method that the server offers.
 *
 * @param handler must not block; it may throw, or fail its future
 */
public record RpcMethod(String name, Function<Params, CompletableFuture<JsonNode>> handler) {}
