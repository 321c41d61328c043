package io.sluice.hub.call;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.hub.json.MethodSpec;

/**
 * A call's result in the form in which it was given. It is converted only if the other is needed.
 */
public sealed interface ApiResult {
  JsonNode json();

  /** The result of a call to this method. */
  <R> R as(MethodSpec<R> method);

  /** What a method's handler gave. */
  record FromHandler<T>(MethodSpec<T> spec, T value) implements ApiResult {
    @Override
    public JsonNode json() {
      return spec.writeResult(value);
    }

    @Override
    @SuppressWarnings("unchecked") // It is the same method.
    public <R> R as(MethodSpec<R> method) {
      return method.equals(spec) ? (R) value : method.readResult(json());
    }
  }

  /** What an application's layer gave, or the lead of a cluster. */
  record FromJson(JsonNode json) implements ApiResult {
    @Override
    public <R> R as(MethodSpec<R> method) {
      return method.readResult(json);
    }
  }
}
