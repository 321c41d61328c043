package io.sluice.hub.chain.rpc;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;

/** One layer of the stack. It blocks, and fails with {@link ProviderException}. */
@FunctionalInterface
interface Rpc {
  JsonNode call(String method, List<Object> params);
}
