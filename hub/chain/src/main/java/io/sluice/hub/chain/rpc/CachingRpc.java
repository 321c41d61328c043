package io.sluice.hub.chain.rpc;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Set;

/** Remembers reads at a block that is named by its hash. No reorg can change their answers. */
final class CachingRpc implements Rpc {
  private static final int CAPACITY = 1024;
  private static final Set<String> CACHED = Set.of("eth_call", "eth_getTransactionCount");

  private final Rpc below;
  private final Recent<List<Object>, JsonNode> answers = new Recent<>(CAPACITY);

  CachingRpc(Rpc below) {
    this.below = below;
  }

  @Override
  public JsonNode call(String method, List<Object> params) {
    if (!CACHED.contains(method) || !(params.get(params.size() - 1) instanceof AtBlock)) {
      return below.call(method, params);
    }
    List<Object> request = List.of(method, params);
    JsonNode answer = answers.get(request).orElseGet(() -> below.call(method, params));
    answers.put(request, answer);
    return answer;
  }

  void clear() {
    answers.clear();
  }
}
