package io.sluice.hub.call;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;

/**
 * What {@code GET /health} says. It needs no token, so it holds nothing private.
 *
 * @param live whether the node can go on without a restart
 * @param ready whether it can take payments now
 */
public record NodeHealth(boolean live, boolean ready) {
  public JsonNode toJson() {
    return JsonNodeFactory.instance
        .objectNode()
        .put("status", ready ? "ok" : "unavailable")
        .put("live", live)
        .put("ready", ready);
  }
}
