package io.sluice.hub.chain.rpc;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.util.LRUMap;
import java.util.List;
import java.util.Set;

/** Remembers reads at a block that is named by its hash. No reorg can change their answers. */
final class CachingRpc implements Rpc {
  private static final int CAPACITY = 1024;
  private static final Set<String> CACHED = Set.of("eth_call", "eth_getTransactionCount");

  private final Rpc delegate;
  private final LRUMap<List<Object>, JsonNode> answers = new LRUMap<>(0, CAPACITY);

  CachingRpc(Rpc delegate) {
    this.delegate = delegate;
  }

  @Override
  public JsonNode call(String method, List<Object> params) {
    if (!CACHED.contains(method) || !(params.get(params.size() - 1) instanceof AtBlock)) {
      return delegate.call(method, params);
    }
    List<Object> request = List.of(method, params);
    JsonNode answer = answers.get(request);
    if (answer == null) {
      answer = delegate.call(method, params);
      answers.put(request, answer);
    }
    return answer;
  }

  void clear() {
    answers.clear();
  }
}
