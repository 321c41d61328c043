package io.sluice.hub.chain.rpc;

import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.value.Bytes;
import java.util.function.Supplier;

/** A provider gave no usable answer. The message is safe to show: it holds no key. */
public final class ProviderException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public enum Kind {
    /** Down, overloaded, behind or incoherent. The same request may work later. */
    UNAVAILABLE,
    TIMED_OUT,
    /** The provider will not serve this request. */
    REFUSED,
    /** The call ran and reverted, as it would with any provider. */
    REVERTED,
    /** The provider serves another chain. */
    WRONG_CHAIN
  }

  private final Kind kind;
  private final transient Bytes revertData;

  ProviderException(Kind kind, String message) {
    this(kind, message, Bytes.EMPTY);
  }

  ProviderException(Kind kind, String message, Bytes revertData) {
    super(message, null, false, false);
    this.kind = kind;
    this.revertData = revertData;
  }

  /** Runs a request for a user, who is told of a failure by a named refusal. */
  public static <T> T refusing(Supplier<T> request) {
    try {
      return request.get();
    } catch (ProviderException e) {
      throw e.toRefusal();
    }
  }

  public Kind kind() {
    return kind;
  }

  public Bytes revertData() {
    return revertData;
  }

  /** Whether a provider took the request and said no. */
  public boolean isAnswer() {
    return kind == Kind.REFUSED || kind == Kind.REVERTED;
  }

  public RefusedException toRefusal() {
    Reason reason = kind == Kind.WRONG_CHAIN ? Reason.CHAIN_MISMATCH : Reason.CHAIN_UNREACHABLE;
    return reason.exception(String.valueOf(getMessage()));
  }
}
