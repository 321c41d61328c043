package io.sluice.hub.json;

import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.rpc.RpcException;
import java.util.Objects;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import java.util.function.Function;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The errors that JSON-RPC itself defines, and how any failure becomes an error. */
public enum Errors {
  PARSE_ERROR(-32700),
  INVALID_REQUEST(-32600),
  METHOD_NOT_FOUND(-32601),
  INVALID_PARAMS(-32602),
  INTERNAL_ERROR(-32603);

  /** A refusal's code is this plus the number of its reason. */
  public static final int REFUSAL_BASE = 1000;

  private static final Logger LOG = LoggerFactory.getLogger(Errors.class);

  private final int code;

  Errors(int code) {
    this.code = code;
  }

  public int code() {
    return code;
  }

  public RpcException exception(String message) {
    return new RpcException(code, name(), message);
  }

  /** For a wrong parameter. */
  public static RpcException invalid(String field, String problem) {
    return invalid(new InvalidField(field, problem));
  }

  public static RpcException invalid(InvalidField error) {
    return INVALID_PARAMS.exception(String.valueOf(error.getMessage()));
  }

  /** Reads a parameter with a parser that throws {@link IllegalArgumentException}. */
  public static <A, T> T parse(String field, A value, Function<A, T> parser) {
    try {
      return parser.apply(value);
    } catch (IllegalArgumentException e) {
      throw invalid(InvalidField.within(field, e));
    }
  }

  /** For an error that another machine has sent. */
  public static RpcException withCode(int code, String message) {
    return Stream.of(values())
        .filter(error -> error.code == code)
        .findFirst()
        .orElse(INTERNAL_ERROR)
        .exception(message);
  }

  /** What a caller may see of a failure. An unexpected one is logged instead. */
  public static RpcException of(Throwable failure) {
    Throwable cause = failure.getCause();
    if (cause != null
        && (failure instanceof CompletionException || failure instanceof ExecutionException)) {
      return of(cause);
    }
    if (failure instanceof RpcException known) {
      return known;
    }
    if (failure instanceof RefusedException refused) {
      String node = Objects.toString(refused.failure().node(), null);
      return new RpcException(
          REFUSAL_BASE + refused.reason().number(),
          refused.reason().name(),
          (node == null ? "" : "at " + node + ": ") + refused.getMessage(),
          node);
    }
    LOG.error("A JSON-RPC call failed unexpectedly", failure);
    return INTERNAL_ERROR.exception("internal error: the node's log has the details");
  }

  /** Whether a call that failed so may have taken effect. One that got no answer may have. */
  public static boolean mayHaveHappened(Throwable failure) {
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof RpcException error) {
        return error.mayHaveHappened();
      }
    }
    return RefusedException.certainIn(failure).isEmpty();
  }

  /** Turns an error that stands for a refusal back into one. Any other error stays as it is. */
  public static RuntimeException asRefusal(RpcException error) {
    int number = error.code() - REFUSAL_BASE;
    return number >= 0 && number < REFUSAL_BASE
        ? Reason.ofNumber(number).exception(String.valueOf(error.getMessage()))
        : error;
  }

  public static RpcException noSuchMethod(String name) {
    return METHOD_NOT_FOUND.exception("no such method: " + name + "; rpc.discover lists them");
  }
}
