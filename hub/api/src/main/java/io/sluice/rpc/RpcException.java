package io.sluice.rpc;

import io.sluice.protocol.failure.Reason;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A JSON-RPC error. The node's own have a standard code, or one from 1000 to 1999. */
public final class RpcException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final int code;
  private final String reason;
  private final @Nullable String node;

  /** Makes an error with a code and a reason for programs, and a message for people. */
  public RpcException(int code, String reason, String message) {
    this(code, reason, message, null);
  }

  /** Makes an error that names the node on a payment's route that caused it. */
  public RpcException(int code, String reason, String message, @Nullable String node) {
    super(message, null, true, false);
    this.code = code;
    this.reason = reason;
    this.node = node;
  }

  /** Returns the JSON-RPC error code. */
  public int code() {
    return code;
  }

  /** Returns the stable name of the cause, such as {@code NO_ROUTE}. */
  public String reason() {
    return reason;
  }

  /**
   * Returns whether the call may have taken effect all the same, or still may. If so, repeat it
   * only with the same id. An error with a code of the application's own always says that it may.
   */
  public boolean mayHaveHappened() {
    return switch (code) {
      case -32700, -32600, -32601, -32602 -> false; // The request was not understood.
      default -> Reason.ofNumber(code - 1000).mayHaveHappened();
    };
  }

  /** Returns the address of the node that refused, if that was another one. */
  public Optional<String> node() {
    return Optional.ofNullable(node);
  }
}
