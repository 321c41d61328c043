package io.sluice.hub.rpc;

import com.fasterxml.jackson.databind.JsonNode;

/**
 * What {@code GET /health} says. It needs no token, so the details must hold nothing private.
 *
 * @param healthy whether the status is 200 or 503
 */
public record Health(boolean healthy, JsonNode details) {}
