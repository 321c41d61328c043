package io.sluice.hub.buyer;

import io.sluice.protocol.tab.TabCount;
import io.sluice.protocol.tab.TabKey;
import io.sluice.protocol.tab.UsedCounters;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.Secret;
import java.util.Collection;
import java.util.Deque;
import java.util.concurrent.ConcurrentLinkedDeque;
import org.jspecify.annotations.Nullable;

/** One tab, at its buyer. It is guarded by the lock of its {@link SellerAccount}. */
final class BuyersTab {
  /** A run's counters begin at its number, shifted by this. */
  private static final int COUNTER_BITS = 40;

  private static final int PAYMENTS_REMEMBERED = 64;

  final TabKey key;
  final TabCount count;
  private final int run;
  private final Deque<LockHash> payments = new ConcurrentLinkedDeque<>();
  private long counter;

  /** The payment that has neither failed nor been credited, if there is one. */
  TabFile.@Nullable Payment pending;

  /** What the budget has set aside for that, until its outcome is known. */
  Amount pendingInBudget = Amount.ZERO;

  /** Whether the seller has ever found one of its MACs right. */
  boolean hasWorked;

  BuyersTab(TabKey key, TabCount count, int run) {
    this.key = key;
    this.count = count;
    this.run = run;
    this.counter = (long) run << COUNTER_BITS;
  }

  /** Whether a further process would have counters left. */
  static boolean mayBeResumed(TabFile file) {
    return file.run() >= 0 && file.run() + 2L < UsedCounters.HIGHEST >> COUNTER_BITS;
  }

  long nextCounter() {
    return ++counter;
  }

  void remember(LockHash payment) {
    payments.addFirst(payment);
    if (payments.size() > PAYMENTS_REMEMBERED) {
      payments.removeLast();
    }
  }

  void forget(LockHash failed) {
    payments.removeFirstOccurrence(failed);
  }

  /**
   * Its newest payments, one of which the refund of its rest names. Any thread may read them, and
   * sees a change after the tab has ended.
   */
  Collection<LockHash> payments() {
    return payments;
  }

  TabFile asFile(TabFile.@Nullable Payment last) {
    return new TabFile(
        TabFile.VERSION, key.tabId(), new Secret(key.value()), run, count.paid(), last);
  }
}
