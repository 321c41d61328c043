package io.sluice.hub.paywall;

import io.sluice.protocol.tab.HoldAccount;
import io.sluice.protocol.tab.TabKey;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** What a paywall knows of one tab. All but its key is guarded by the lock of {@link HeldTabs}. */
final class HeldTab {
  /** Answers that are not charged are free work. So many end the tab, and its buyer pays anew. */
  private static final int MOST_UNCHARGED = 100;

  private static final int FORGIVEN_BY_A_CHARGE = 10;

  final Bytes32 id;
  final String idText;
  final List<Waiter> waiters = new ArrayList<>();

  /** Completed once the node has answered the next report, or has failed to. */
  final List<CompletableFuture<Void>> watchers = new ArrayList<>();

  final Set<TabCharge> open = new HashSet<>();
  HoldAccount account = new HoldAccount();
  volatile @Nullable TabKey key;
  String firstPayment = "";
  long usedAt;

  /** Whether it has ever taken a request here. */
  boolean hasServed;

  private int uncharged;

  /** A request that needs the node's word. */
  record Waiter(
      long counter,
      Amount price,
      Predicate<TabKey> isSigned,
      long since,
      CompletableFuture<Reservation> outcome) {}

  HeldTab(Bytes32 id, long now) {
    this.id = id;
    this.idText = id.toString();
    this.usedAt = now;
  }

  boolean isIdle() {
    return waiters.isEmpty() && open.isEmpty();
  }

  boolean isAbused() {
    return uncharged >= MOST_UNCHARGED;
  }

  void countAnswer(boolean charged) {
    if (!isAbused()) {
      uncharged = charged ? Math.max(0, uncharged - FORGIVEN_BY_A_CHARGE) : uncharged + 1;
    }
  }
}
