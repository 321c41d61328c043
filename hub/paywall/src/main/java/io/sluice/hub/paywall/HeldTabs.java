package io.sluice.hub.paywall;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.sluice.api.tab.CloseTab;
import io.sluice.api.tab.SyncTabs;
import io.sluice.api.tab.SyncedTabs;
import io.sluice.api.tab.TabAnswer;
import io.sluice.api.tab.TabInfo;
import io.sluice.hub.client.ApiClient;
import io.sluice.hub.time.BackgroundWork;
import io.sluice.hub.time.Cancellable;
import io.sluice.hub.time.Scheduler;
import io.sluice.hub.x402.TabReceipt;
import io.sluice.hub.x402.X402;
import io.sluice.protocol.tab.Admission;
import io.sluice.protocol.tab.HoldAccount;
import io.sluice.protocol.tab.HoldReport;
import io.sluice.protocol.tab.TabKey;
import io.sluice.protocol.tab.TabRules;
import io.sluice.protocol.tab.TabStatus;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.PaymentId;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The tabs that this paywall charges, and the one call to its node that keeps them. {@link
 * HoldAccount} has the rules. Futures are completed outside the lock, since requests go on in them.
 */
final class HeldTabs implements AutoCloseable {
  static final Duration BETWEEN_REPORTS = Duration.ofMillis(250);

  private static final Duration BETWEEN_HEARTBEATS = Duration.ofMillis(750);

  /** Longer than it takes the node to end the hold of a paywall that has died. */
  private static final Duration LONGEST_WAIT = TabRules.HOLD_TERM.multipliedBy(2);

  private static final Duration SHARED_IDLE_TIME = Duration.ofSeconds(10);
  private static final Duration LAST_REPORT_PATIENCE = Duration.ofSeconds(10);

  /** Past this many, the idle ones that were used longest ago are let go. */
  private static final int MOST_HELD = 10_000;

  private final ApiClient node;
  private final long chainId;
  private final Address token;
  private final String network;
  private final Scheduler scheduler;
  private final PaymentId holder = new PaymentId(UUID.randomUUID().toString());
  private final Map<Bytes32, HeldTab> tabs = new ConcurrentHashMap<>();
  private final Set<HeldTab> due = new LinkedHashSet<>();
  private final Cancellable ticks;
  private long sequence;
  private boolean isCalling;
  private boolean isStopping;
  private long lastSentAt;
  private long lastAnsweredAt;

  HeldTabs(ApiClient node, long chainId, Address token, Scheduler scheduler) {
    this.node = node;
    this.chainId = chainId;
    this.token = token;
    this.network = X402.network(chainId);
    this.scheduler = scheduler;
    this.lastSentAt = scheduler.nanoTime();
    this.lastAnsweredAt = lastSentAt;
    this.ticks = scheduler.tick("reporting the charges of tabs", BETWEEN_REPORTS, this::tick);
  }

  String network() {
    return network;
  }

  BackgroundWork background() {
    return scheduler.background();
  }

  /** It is complete at once unless it takes the node's word. */
  CompletableFuture<Reservation> reserve(
      Bytes32 id, long counter, Amount price, Predicate<TabKey> isSigned) {
    HeldTab known = tabs.get(id);
    TabKey checked = known == null ? null : known.key;
    if (checked != null && !isSigned.test(checked)) {
      return CompletableFuture.failedFuture(wrongMac());
    }
    long now = scheduler.nanoTime();
    CompletableFuture<Reservation> outcome = new CompletableFuture<>();
    synchronized (this) {
      HeldTab tab = tabs.computeIfAbsent(id, first -> new HeldTab(id, now));
      TabKey key = tab.key;
      if (key != null) {
        if (checked == null && !isSigned.test(key)) {
          return CompletableFuture.failedFuture(wrongMac());
        }
        Admission admission = admit(tab, counter, price, now);
        if (admission == Admission.GRANTED) {
          return completedFuture(granted(tab, price, now));
        } else if (admission == Admission.USED || admission == Admission.CLOSED) {
          return CompletableFuture.failedFuture(refusalOf(tab, admission));
        }
      }
      tab.waiters.add(new HeldTab.Waiter(counter, price, isSigned, now, outcome));
      due.add(tab);
    }
    call(false);
    return outcome;
  }

  /**
   * Adds what this paywall has charged to the node's answer to a buyer.
   *
   * @param report whether to report first, which tells this paywall of a payment or a close
   */
  CompletableFuture<TabAnswer> update(TabAnswer answer, boolean report) {
    HeldTab tab = tabs.get(answer.tabId());
    // The node has checked no MAC for an unknown tab.
    if (tab == null || answer.status() == TabInfo.Status.UNKNOWN) {
      return completedFuture(answer);
    }
    CompletableFuture<Void> reported = new CompletableFuture<>();
    synchronized (this) {
      if (answer.status() == TabInfo.Status.CLOSING) {
        tab.account.onClosing();
      }
      if (report && tab.account.isHeld()) {
        tab.watchers.add(reported);
        due.add(tab);
      } else {
        reported.complete(null);
      }
    }
    call(false);
    return reported.thenApply(done -> merged(answer, tab));
  }

  void reportSoon(HeldTab tab) {
    synchronized (this) {
      if (tab.equals(tabs.get(tab.id))) {
        due.add(tab);
      }
    }
    call(false);
  }

  /** Reports the last charges and lets go of every tab, so that another paywall need not wait. */
  @Override
  public void close() {
    synchronized (this) {
      isStopping = true;
    }
    tick();
    scheduler.until(tabs::isEmpty, LAST_REPORT_PATIENCE).join();
    ticks.close();
  }

  private synchronized TabAnswer merged(TabAnswer answer, HeldTab tab) {
    return new TabAnswer(
        answer.tabId(),
        tab.account.status() == TabStatus.CLOSED ? TabInfo.Status.CLOSED : answer.status(),
        answer.paid(),
        Collections.max(List.of(answer.charged(), tab.account.chargedInAll())),
        answer.key(),
        answer.invoice(),
        answer.credited());
  }

  private void tick() {
    List<Runnable> afterwards = new ArrayList<>();
    long now = scheduler.nanoTime();
    boolean needsHeartbeat;
    synchronized (this) {
      releaseSurplus();
      for (HeldTab tab : tabs.values()) {
        tab.account.onHeartbeat(lastSentAt, lastAnsweredAt);
        for (HeldTab.Waiter late :
            tab.waiters.stream()
                .filter(one -> now - one.since() > LONGEST_WAIT.toNanos())
                .toList()) {
          refuse(tab, late, undecided(), afterwards);
        }
        // A hold that is not alone keeps another from being so. A stranger can cause an unused one.
        boolean isInTheWay =
            (!tab.account.isAlone() || !tab.hasServed)
                && now - tab.usedAt > SHARED_IDLE_TIME.toNanos();
        if (isStopping || (isInTheWay && tab.isIdle())) {
          tab.account.release();
        }
        if (tab.isAbused() && tab.account.status() == TabStatus.OPEN) {
          afterwards.add(() -> closeAtNode(tab));
        }
        if (tab.account.hasNews() || !tab.waiters.isEmpty()) {
          due.add(tab);
        }
      }
      needsHeartbeat = !tabs.isEmpty() && now - lastSentAt >= BETWEEN_HEARTBEATS.toNanos();
    }
    afterwards.forEach(Runnable::run);
    call(needsHeartbeat);
  }

  private void closeAtNode(HeldTab tab) {
    background()
        .watch(
            "closing a tab",
            node.callAsync(new CloseTab(tab.id)).handle((closed, repeatedAtNextTick) -> tab));
  }

  private void releaseSurplus() {
    if (tabs.size() > MOST_HELD) {
      tabs.values().stream()
          .filter(HeldTab::isIdle)
          .sorted(Comparator.comparingLong(tab -> tab.usedAt))
          .limit(tabs.size() - MOST_HELD)
          .forEach(tab -> tab.account.release());
    }
  }

  /** Starts a call unless one is under way, whose end starts the next. */
  private void call(boolean evenIfEmpty) {
    TabSyncCall call = new TabSyncCall();
    SyncTabs request;
    synchronized (this) {
      if (isCalling || (due.isEmpty() && !evenIfEmpty)) {
        return;
      }
      isCalling = true;
      for (Iterator<HeldTab> next = due.iterator(); next.hasNext() && !call.isFull(); ) {
        call.add(next.next());
        next.remove();
      }
      request = new SyncTabs(holder, ++sequence, token, chainId, call.reports());
    }
    long sentAt = scheduler.nanoTime();
    background()
        .watch(
            "reporting the charges of tabs",
            completedFuture(request)
                .thenCompose(node::callAsync)
                .handleAsync((answer, error) -> onEnd(call, sentAt, answer, error), scheduler));
  }

  private boolean onEnd(
      TabSyncCall call, long sentAt, @Nullable SyncedTabs answer, @Nullable Throwable error) {
    List<Runnable> afterwards = new ArrayList<>();
    synchronized (this) {
      isCalling = false;
      for (int i = 0; i < call.entries.size(); i++) {
        TabSyncCall.Entry entry = call.entries.get(i);
        HeldTab tab = entry.tab();
        if (answer == null) {
          tab.account.onNoReply();
          entry
              .waiting()
              .forEach(waiter -> refuse(tab, waiter, Objects.requireNonNull(error), afterwards));
        } else {
          onReply(entry, answer.tabs().get(i), sentAt, afterwards);
        }
        entry.watchers().forEach(watcher -> afterwards.add(() -> watcher.complete(null)));
        // If the node gave it a hold after all, that is recalled when it is in the way.
        if (!tab.account.isHeld() && tab.waiters.isEmpty()) {
          tabs.remove(tab.id);
          due.remove(tab);
          tab.watchers.forEach(watcher -> afterwards.add(() -> watcher.complete(null)));
        }
      }
      if (answer != null) {
        lastSentAt = sentAt;
        lastAnsweredAt = scheduler.nanoTime();
        answer.recalled().forEach(this::onRecall);
      }
    }
    call(false);
    afterwards.forEach(Runnable::run);
    return answer != null;
  }

  private void onRecall(Bytes32 id) {
    HeldTab tab = tabs.computeIfAbsent(id, unknown -> new HeldTab(id, scheduler.nanoTime()));
    if (tab.account.isHeld()) {
      tab.account.recall();
    } else if (tab.waiters.isEmpty()) {
      tab.account.release();
    }
    due.add(tab);
  }

  private void onReply(
      TabSyncCall.Entry entry, SyncedTabs.Tab answer, long sentAt, List<Runnable> afterwards) {
    HeldTab tab = entry.tab();
    HoldReport.Reply reply = TabSyncCall.replyIn(answer);
    long now = scheduler.nanoTime();
    tab.account.onReply(entry.report(), reply, sentAt);
    if (answer.key() != null) {
      TabKey key = new TabKey(tab.id, answer.key().value());
      tab.firstPayment = String.valueOf(answer.lockHash());
      tab.key = key;
      for (HeldTab.Waiter waiter :
          tab.waiters.stream().filter(one -> !one.isSigned().test(key)).toList()) {
        refuse(tab, waiter, wrongMac(), afterwards);
      }
    }
    for (int i = 0; i < entry.asked().size(); i++) {
      decide(tab, entry.asked().get(i), reply.answers().get(i), now, afterwards);
    }
    if (!tab.account.isHeld() || tab.account.status() != TabStatus.OPEN) {
      tab.open.forEach(charge -> afterwards.add(charge::stop));
    }
    if (tab.account.hasEnded()
        && tab.account.status() == TabStatus.OPEN
        && !tab.waiters.isEmpty()) {
      tab.account = new HoldAccount();
    }
    Set<HeldTab.Waiter> waitedBefore = new HashSet<>(entry.waiting());
    Set<HeldTab.Waiter> asked = new HashSet<>(entry.asked());
    for (HeldTab.Waiter waiter : List.copyOf(tab.waiters)) {
      Admission admission = admit(tab, waiter.counter(), waiter.price(), now);
      // One that came later may know of a payment that this answer does not.
      boolean isOutdated =
          (admission == Admission.LOW || tab.account.status() == TabStatus.UNPAID)
              && !waitedBefore.contains(waiter);
      if (!isOutdated && admission != Admission.WAIT) {
        decide(tab, waiter, admission, now, afterwards);
      } else if (!asked.contains(waiter)) {
        due.add(tab);
      }
    }
    if (tab.account.hasEnded() && !tab.waiters.isEmpty()) {
      tab.account = new HoldAccount();
    }
  }

  private static Admission admit(HeldTab tab, long counter, Amount price, long now) {
    return tab.isAbused() ? Admission.CLOSED : tab.account.admit(counter, price, now);
  }

  private void decide(
      HeldTab tab,
      HeldTab.Waiter waiter,
      Admission admission,
      long now,
      List<Runnable> afterwards) {
    if (admission == Admission.GRANTED) {
      Reservation charge = granted(tab, waiter.price(), now);
      tab.waiters.remove(waiter);
      afterwards.add(
          () -> {
            if (!waiter.outcome().complete(charge)) {
              background().watch("ending a paid request", charge.giveBackUnused());
            }
          });
    } else if (admission != Admission.WAIT) {
      refuse(tab, waiter, refusalOf(tab, admission), afterwards);
    }
  }

  private Reservation granted(HeldTab tab, Amount price, long now) {
    TabCharge charge = new TabCharge(this, tab, price);
    tab.open.add(charge);
    tab.usedAt = now;
    tab.hasServed = true;
    return charge;
  }

  private static void refuse(
      HeldTab tab, HeldTab.Waiter waiter, Throwable why, List<Runnable> afterwards) {
    if (tab.waiters.remove(waiter)) {
      afterwards.add(() -> waiter.outcome().completeExceptionally(why));
    }
  }

  private PaymentRefusal refusalOf(HeldTab tab, Admission admission) {
    Amount charged = tab.key == null ? null : tab.account.chargedInAll();
    if (admission == Admission.USED) {
      return payAgain(
          TabReceipt.COUNTER_USED, charged, "a request with this counter has come before");
    }
    return admission == Admission.LOW || tab.account.status() == TabStatus.UNPAID
        ? payAgain(TabReceipt.TAB_LOW, charged, "the tab does not have this request's price free")
        : payAgain(TabReceipt.TAB_CLOSED, charged, "the tab is closed, or is not this seller's");
  }

  private PaymentRefusal wrongMac() {
    return payAgain(
        TabReceipt.INVALID_PROOF,
        null,
        "the MAC is not that of this counter, limit, method and target");
  }

  private PaymentRefusal payAgain(String reason, @Nullable Amount charged, String why) {
    return new PaymentRefusal(
        PaymentRefusal.Kind.PAY_AGAIN, TabReceipt.ofFailure(network, reason, charged), why);
  }

  private PaymentRefusal undecided() {
    return new PaymentRefusal(
        PaymentRefusal.Kind.TRY_AGAIN,
        TabReceipt.ofFailure(network, X402.NODE_UNAVAILABLE, null),
        "the tab cannot be charged just now");
  }
}
