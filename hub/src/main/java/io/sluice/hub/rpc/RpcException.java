package io.sluice.hub.rpc;

/** One of the errors that JSON-RPC itself defines. A refusal is a {@code RefusedException}. */
public final class RpcException extends RuntimeException {
  public static final int PARSE_ERROR = -32700;
  public static final int INVALID_REQUEST = -32600;
  public static final int METHOD_NOT_FOUND = -32601;
  public static final int INVALID_PARAMS = -32602;
  public static final int INTERNAL_ERROR = -32603;

  /** A refusal's code is this plus the number of its reason. */
  public static final int REFUSAL_BASE = 1000;

  private static final long serialVersionUID = 1L;

  private final int code;

  public RpcException(int code, String message) {
    super(message, null, true, false);
    this.code = code;
  }

  public int code() {
    return code;
  }
}
