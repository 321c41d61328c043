package io.sluice.protocol.payment;

import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.route.Paths;
import io.sluice.protocol.value.Address;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** When a failed try may be followed by another. Its lock is dead by then. */
public final class Retrying {
  public static final int MAX_TRIES = 4;

  private Retrying() {}

  /** A command can be lost in a restart, or while its channel moves to another machine. */
  static boolean wasLost(Failure failure) {
    return failure.reason() == Reason.INTERRUPTED && failure.node() == null;
  }

  /** The links that the next try must avoid. Empty if no other try can help. */
  static Optional<Set<Paths.Edge>> after(
      OpenPayment open, OpenPayment.Trying failed, Failure failure) {
    boolean repeatable = open.order() != null || open.payment().kind() == PaymentRecord.Kind.DIRECT;
    if (!repeatable || open.tries() >= MAX_TRIES || !PaymentRecord.Result.isSafeToRepeat(failure)) {
      return Optional.empty();
    }
    Address node = failure.node();
    if (node == null) {
      return wasLost(failure) ? Optional.of(open.avoided()) : Optional.empty();
    }
    // A hub that wanted a higher fee is only asked again.
    return new Paths.Path(failed.path(), open.payment().amount())
        .edgeFrom(node)
        .map(
            edge ->
                failure.reason() == Reason.FEE_TOO_LOW
                    ? open.avoided()
                    : Stream.concat(open.avoided().stream(), Stream.of(edge))
                        .collect(Collectors.toUnmodifiableSet()));
  }
}
