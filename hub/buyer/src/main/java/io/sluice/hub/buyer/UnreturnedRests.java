package io.sluice.hub.buyer;

import io.sluice.api.payment.ListRefunds;
import io.sluice.api.payment.PaymentInfo;
import io.sluice.hub.client.ApiClient;
import io.sluice.hub.time.Scheduler;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.LockHash;
import io.sluice.rpc.RpcException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;
import java.util.List;

/**
 * What was left in a seller's ended tabs, and has not been seen to come back. It counts toward the
 * cap, or a seller could take one tab after another.
 */
final class UnreturnedRests {
  private static final int MOST_LOOKED_FOR = 100;
  private static final int MOST_ENDED_EARLY = 3;
  private static final Duration DISTRUST = Duration.ofMinutes(10);

  private final ApiClient node;
  private final SpendingBudget budget;
  private final Scheduler scheduler;
  private final Deque<Rest> awaited = new ArrayDeque<>();
  private volatile Amount total = Amount.ZERO;

  private record Rest(List<LockHash> payments, Amount amount, boolean early, long since) {}

  UnreturnedRests(ApiClient node, SpendingBudget budget, Scheduler scheduler) {
    this.scheduler = scheduler;
    this.node = node;
    this.budget = budget;
  }

  /** With the fees of the refunds that have come. */
  Amount total() {
    return total;
  }

  /** Of the tabs that have had no refund. */
  synchronized Amount awaited() {
    return awaited.stream().map(Rest::amount).reduce(Amount.ZERO, Amount::plus);
  }

  /**
   * Not for a seller that keeps ending tabs and returns nothing: it would soon have the whole cap.
   */
  synchronized boolean allowAnotherTab() {
    return awaited.stream()
            .filter(rest -> rest.early() && scheduler.since(rest.since()).compareTo(DISTRUST) < 0)
            .count()
        < MOST_ENDED_EARLY;
  }

  synchronized void add(List<LockHash> payments, Amount amount, boolean early) {
    if (!amount.isZero()) {
      total = total.plus(amount);
      awaited.addFirst(new Rest(payments, amount, early, scheduler.nanoTime()));
      if (awaited.size() > MOST_LOOKED_FOR) {
        awaited.removeLast();
      }
    }
  }

  /** Gives the budget what has come back. */
  void lookForRefunds() {
    if (awaited().isZero()) {
      return;
    }
    try {
      node.call(new ListRefunds()).forEach(this::count);
    } catch (RefusedException | UncheckedIOException | RpcException nodeIsAway) {
      // The rests count as not returned until the next look.
    }
  }

  private synchronized void count(PaymentInfo refund) {
    LockHash of = refund.refundOf();
    for (Rest rest : List.copyOf(awaited)) {
      if (of != null && rest.payments().contains(of)) {
        Amount back = Collections.min(List.of(refund.amount(), rest.amount()));
        awaited.remove(rest);
        total = total.minus(back);
        budget.release(back);
      }
    }
  }
}
