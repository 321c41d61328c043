package io.sluice.protocol.payment;

import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.route.Paths;
import io.sluice.protocol.route.Shortage;
import io.sluice.protocol.route.Splitter;
import io.sluice.protocol.value.Address;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** When a failed try or part may be followed by another. Its lock is dead by then. */
public final class Retrying {
  public static final int MAX_TRIES = 4;

  /** For a payment that has to find out how much each link can carry. */
  static final int MAX_TRIES_IN_PARTS = 64;

  /** Each round of parts that wait in vain locks funds for a while, so there are only a few. */
  static final int MAX_TRIES_TO_START_OVER = 12;

  private Retrying() {}

  /** A command can be lost in a restart, or while its channel moves to another machine. */
  static boolean wasLost(Failure failure) {
    return failure.reason() == Reason.INTERRUPTED && failure.node() == null;
  }

  static boolean hasTriesLeft(OpenPayment open) {
    InvoiceOrder order = open.order();
    boolean needsParts = !open.shortages().isEmpty() || !open.payment().parts().isEmpty();
    return open.tries() - (order == null ? 0 : order.triesBefore())
        < (needsParts && order != null && order.terms().takesParts()
            ? MAX_TRIES_IN_PARTS
            : MAX_TRIES);
  }

  /**
   * The payment with what the failure teaches of its links. Empty if no other try can help.
   *
   * @param beside its other parts that are alive
   */
  static Optional<OpenPayment> after(
      PaymentDraft draft,
      OpenPayment open,
      Splitter.Load failed,
      List<Splitter.Load> beside,
      Failure failure) {
    if (!failed.path().isEmpty() && failure.reason() != Reason.BUSY) {
      draft.run(new PaymentEffect.Distrust(failed.path()));
    }
    boolean repeatable = open.order() != null || open.payment().kind() == PaymentRecord.Kind.DIRECT;
    return learn(draft, open, failed, beside, failure)
        .filter(
            next ->
                repeatable && hasTriesLeft(next) && PaymentRecord.Result.isSafeToRepeat(failure));
  }

  private static Optional<OpenPayment> learn(
      PaymentDraft draft,
      OpenPayment open,
      Splitter.Load failed,
      List<Splitter.Load> beside,
      Failure failure) {
    Address node = failure.node();
    if (node == null) {
      return wasLost(failure) ? Optional.of(open) : Optional.empty();
    }
    Paths.Edge edge = new Paths.Path(failed.path(), failed.amount()).edgeFrom(node).orElse(null);
    if (edge == null) {
      return Optional.empty();
    }
    if (failure.reason() == Reason.NO_CAPACITY) {
      Shortage shortage = new Shortage(edge, failed.amount(), Splitter.loadOn(edge, beside));
      draft.run(
          new PaymentEffect.Suspect(shortage, failed.path().get(failed.path().size() - 1).asset()));
      return Optional.of(
          open.knowing(
              open.avoided(),
              Stream.concat(open.shortages().stream(), Stream.of(shortage)).toList()));
    }
    // A hub that wanted a higher fee is only asked again.
    return Optional.of(
        failure.reason() == Reason.FEE_TOO_LOW
            ? open
            : open.knowing(
                Stream.concat(open.avoided().stream(), Stream.of(edge))
                    .collect(Collectors.toUnmodifiableSet()),
                open.shortages()));
  }
}
