package io.sluice.hub.paywall;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.sluice.hub.x402.TabReceipt;
import io.sluice.hub.x402.X402;
import io.sluice.protocol.tab.HoldAccount;
import io.sluice.protocol.tab.TabStatus;
import io.sluice.protocol.value.Amount;
import java.util.concurrent.CompletableFuture;
import org.eclipse.jetty.http.HttpFields;
import org.jspecify.annotations.Nullable;

/** The price that one request has reserved on a tab. */
final class TabCharge implements Reservation {
  private final HeldTabs tabs;
  private final HeldTab tab;
  private final HoldAccount account;
  private final Amount price;
  private final CompletableFuture<Void> stopped = new CompletableFuture<>();
  private Amount charged = Amount.ZERO;

  /** Made under the lock of the tabs, once the price is reserved. */
  TabCharge(HeldTabs tabs, HeldTab tab, Amount price) {
    this.tabs = tabs;
    this.tab = tab;
    this.account = tab.account;
    this.price = price;
  }

  @Override
  public void addServiceHeaders(HttpFields.Mutable headers) {
    headers.put(PAYMENT_HEADER, tab.firstPayment).put(TAB_HEADER, tab.idText);
  }

  @Override
  public void addReceipt(HttpFields.Mutable headers, @Nullable Amount cost) {
    headers.put(
        X402.RESPONSE, TabReceipt.ofSuccess(tab.idText, tabs.network(), cost, chargedInAll()));
  }

  @Override
  public void addNoCharge(HttpFields.Mutable headers) {
    headers.put(
        X402.RESPONSE, TabReceipt.ofFailure(tabs.network(), X402.UPSTREAM_FAILED, chargedInAll()));
  }

  @Override
  public CompletableFuture<Boolean> extendTo(Amount total) {
    synchronized (tabs) {
      boolean isPaying =
          tab.open.contains(this) && account.isHeld() && account.status() == TabStatus.OPEN;
      if (isPaying) {
        chargeUpTo(total);
      }
      return completedFuture(isPaying);
    }
  }

  @Override
  public void whenStopped(Runnable end) {
    tabs.background().watch("ending the stream of a closed tab", stopped.thenRun(end));
  }

  @Override
  public CompletableFuture<Void> charge(Amount total) {
    return end(total, true);
  }

  @Override
  public CompletableFuture<Void> giveBack(int status, @Nullable String location) {
    return end(null, true);
  }

  @Override
  public CompletableFuture<Void> giveBackUnused() {
    return end(null, false);
  }

  /** The tab is closing, or its hold has ended. Not to be called under the lock. */
  void stop() {
    stopped.complete(null);
  }

  private Amount chargedInAll() {
    synchronized (tabs) {
      return account.chargedInAll();
    }
  }

  private void chargeUpTo(Amount total) {
    Amount more = Amount.clamped(total.units().min(price.units()).subtract(charged.units()));
    account.charge(more);
    charged = charged.plus(more);
  }

  private CompletableFuture<Void> end(@Nullable Amount total, boolean reachedService) {
    boolean isUrgent;
    synchronized (tabs) {
      if (!tab.open.remove(this)) {
        return completedFuture(null);
      }
      if (total != null) {
        chargeUpTo(total);
      }
      boolean wasCharged = total != null || !charged.isZero();
      account.end(price.minus(charged), wasCharged);
      if (reachedService) {
        tab.countAnswer(wasCharged);
      }
      isUrgent = account.status() != TabStatus.OPEN && tab.open.isEmpty();
    }
    if (isUrgent) {
      tabs.reportSoon(tab);
    }
    return completedFuture(null);
  }
}
