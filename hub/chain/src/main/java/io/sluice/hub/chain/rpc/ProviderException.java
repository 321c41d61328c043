package io.sluice.hub.chain.rpc;

import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.value.Bytes;
import java.util.function.Supplier;
import java.util.regex.Pattern;

/** A provider gave no usable answer. The message is safe to show: it holds no key. */
public final class ProviderException extends RuntimeException {
  private static final long serialVersionUID = 1L;
  private static final Pattern NONCE_USED =
      Pattern.compile("nonce too low|old ?nonce", Pattern.CASE_INSENSITIVE);

  public enum Kind {
    /** Out of reach, behind or incoherent. The same request may work later. */
    UNAVAILABLE,
    /** It says that it cannot serve now: over its quota, in an outage, or still syncing. */
    BUSY,
    TIMED_OUT,
    /** It would not run a call, and gave no cause that lies in the call. */
    UNEXPLAINED,
    /** The fault is the request's: too wide a range, a bad nonce, a call that runs out of gas. */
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

  /** Whether a provider took the request and said no to it. Nothing else may fail a call. */
  public boolean isAnswer() {
    return kind == Kind.REFUSED || kind == Kind.REVERTED;
  }

  /** Whether a broadcast was turned down because its nonce is mined, perhaps with itself. */
  public boolean isNonceUsed() {
    return NONCE_USED.matcher(String.valueOf(getMessage())).find();
  }

  public RefusedException toRefusal() {
    Reason reason = kind == Kind.WRONG_CHAIN ? Reason.CHAIN_MISMATCH : Reason.CHAIN_UNREACHABLE;
    return reason.exception(String.valueOf(getMessage()));
  }
}
