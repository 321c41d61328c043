package io.sluice.hub.buyer;

import io.sluice.api.payment.ListRefunds;
import io.sluice.api.payment.PaymentInfo;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.route.FeeTerms;
import io.sluice.protocol.tab.TabCount;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.LockHash;
import io.sluice.rpc.RpcException;
import java.io.UncheckedIOException;
import java.math.BigInteger;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.stream.Stream;

/**
 * What was left in a seller's ended tabs, and has not been seen to come back. It counts toward the
 * cap, or a seller could take one tab after another.
 */
final class UnreturnedRests {
  private static final int MOST_LOOKED_FOR = 100;
  private static final int MOST_ENDED_EARLY = 3;
  private static final Duration DISTRUST = Duration.ofMinutes(10);

  private final BuyerParts parts;
  private final Deque<Rest> awaited = new ArrayDeque<>();

  /** When the newest tabs that the seller ended early did so, newest first. */
  private final Deque<Long> endedEarly = new ArrayDeque<>();

  /** The newest rests of those whose refund was far too small. */
  private final Deque<Rest> cutShort = new ArrayDeque<>();

  /** What refunds fell short by, and the rests that are no longer looked for. */
  private Amount missing = Amount.ZERO;

  /**
   * An ended tab.
   *
   * @param expected the amount less the fee that the buyer accepts
   * @param due the least that an honest seller returns, since the buyer may not have heard of its
   *     last charges
   */
  private record Rest(
      Collection<LockHash> payments,
      Amount amount,
      Amount expected,
      Amount due,
      boolean early,
      long since) {}

  UnreturnedRests(BuyerParts parts) {
    this.parts = parts;
  }

  synchronized Amount total() {
    return awaited.stream().map(Rest::due).reduce(missing, Amount::plus);
  }

  /** What has yet to come back, less the fees. */
  synchronized Amount awaited() {
    return awaited.stream().map(Rest::expected).reduce(Amount.ZERO, Amount::plus);
  }

  /**
   * Not for a seller that keeps ending tabs and returns nothing: it would soon have the whole cap.
   */
  synchronized boolean allowAnotherTab() {
    return Stream.concat(awaited.stream(), cutShort.stream()).filter(this::isSuspect).count()
        < MOST_ENDED_EARLY;
  }

  /** Even a tab that comes back costs fees, so one request must not open one after another. */
  synchronized boolean haveTooManyEndedSince(long nanoTime) {
    return endedEarly.size() == MOST_ENDED_EARLY && endedEarly.getLast() - nanoTime > 0;
  }

  synchronized void add(Collection<LockHash> payments, TabCount count, boolean early) {
    if (early) {
      keepNewest(endedEarly, parts.scheduler().nanoTime());
    }
    Amount amount = count.atRisk();
    Amount fee =
        Collections.max(List.of(FeeTerms.usualLimit(amount), parts.limits().maxFeeFor(amount)));
    if (!amount.isZero()) {
      awaited.addFirst(
          new Rest(
              payments,
              amount,
              Amount.clamped(amount.units().subtract(fee.units())),
              Amount.clamped(count.surelyLeft().units().subtract(fee.units())),
              early,
              parts.scheduler().nanoTime()));
    }
    if (awaited.size() > MOST_LOOKED_FOR) {
      missing = missing.plus(awaited.removeLast().due());
    }
  }

  /** Gives the budget what has come back. */
  void lookForRefunds() {
    synchronized (this) {
      if (awaited.isEmpty()) {
        return;
      }
    }
    try {
      parts.node().call(new ListRefunds()).forEach(this::count);
    } catch (RefusedException | UncheckedIOException | RpcException nodeIsAway) {
      // The rests count as not returned until the next look.
    }
  }

  private static <T> void keepNewest(Deque<T> newest, T next) {
    newest.addFirst(next);
    if (newest.size() > MOST_ENDED_EARLY) {
      newest.removeLast();
    }
  }

  private boolean isSuspect(Rest rest) {
    return rest.early()
        && !rest.due().isZero()
        && parts.scheduler().since(rest.since()).compareTo(DISTRUST) < 0;
  }

  private synchronized void count(PaymentInfo refund) {
    LockHash of = refund.refundOf();
    boolean isInAsset =
        refund.chainId() == parts.limits().chainId()
            && refund.assetId().equals(parts.limits().token());
    for (Rest rest : List.copyOf(awaited)) {
      if (of != null && isInAsset && rest.payments().contains(of)) {
        Amount back = Collections.min(List.of(refund.amount(), rest.amount()));
        awaited.remove(rest);
        Amount shortfall = Amount.clamped(rest.due().units().subtract(back.units()));
        missing = missing.plus(shortfall);
        // Up to a tenth may be a hub's flat fee.
        if (rest.early()
            && shortfall.units().multiply(BigInteger.TEN).compareTo(rest.due().units()) > 0) {
          keepNewest(cutShort, rest);
        }
        parts.budget().release(back);
      }
    }
  }
}
