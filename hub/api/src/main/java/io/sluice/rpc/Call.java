package io.sluice.rpc;

import com.fasterxml.jackson.databind.JsonNode;

/**
 * One JSON-RPC call. Only the node makes these: derive a changed one {@link #with} other contents.
 */
public interface Call {
  /** Returns the method's name. */
  String method();

  /** Returns the parameters as they were sent, or a missing node. */
  JsonNode params();

  /**
   * Returns the name of the caller's token. That of the home, and the library itself, are {@code
   * owner}.
   */
  String caller();

  /** Returns a call by the same caller, with other contents. */
  Call with(String method, JsonNode params);
}
