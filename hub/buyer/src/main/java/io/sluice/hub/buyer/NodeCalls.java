package io.sluice.hub.buyer;

import com.fasterxml.jackson.databind.JsonNode;

/**
 * The buyer's own node. A call blocks, and a refusal is a {@link
 * io.sluice.protocol.failure.RefusedException}.
 */
public interface NodeCalls {
  JsonNode call(String method, JsonNode params);
}
