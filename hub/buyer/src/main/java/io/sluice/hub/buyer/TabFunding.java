package io.sluice.hub.buyer;

import io.sluice.api.FailureInfo;
import io.sluice.api.payment.GetPayment;
import io.sluice.api.payment.PaymentInfo;
import io.sluice.api.payment.SendPayment;
import io.sluice.api.tab.TabAnswer;
import io.sluice.api.tab.TabInfo;
import io.sluice.api.tab.TabMessage;
import io.sluice.hub.time.Backoff;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.invoice.InvoiceTerms;
import io.sluice.protocol.invoice.InvoiceText;
import io.sluice.protocol.tab.TabCount;
import io.sluice.protocol.tab.TabKey;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.PaymentId;
import io.sluice.protocol.value.Secret;
import java.io.IOException;
import java.math.BigInteger;
import java.time.Duration;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Opens, resumes, tops up and closes the tabs of one {@link SellerAccount}. One thread runs it at a
 * time, and takes the account's lock only to read or change a tab.
 */
final class TabFunding {
  private static final Backoff WAIT_FOR_CREDIT =
      new Backoff(6, Duration.ofMillis(20), Duration.ofSeconds(1));
  private static final Backoff WAIT_FOR_REST =
      new Backoff(12, Duration.ofMillis(10), Duration.ofMillis(300));

  /** A smaller payment may get through where these stopped a larger one. */
  private static final Set<Reason> TOO_MUCH =
      EnumSet.of(
          Reason.INSUFFICIENT_FUNDS,
          Reason.NO_CAPACITY,
          Reason.NO_ROUTE,
          Reason.BUDGET_EXCEEDED,
          Reason.LIMIT_EXCEEDED);

  private static final BigInteger SHRINK_BY = BigInteger.valueOf(4);

  private final SellerAccount account;
  private final BuyerParts parts;
  private final TabMessenger seller;
  private final KeptTabs kept;
  private final UnreturnedRests rests;

  TabFunding(
      SellerAccount account,
      BuyerParts parts,
      TabMessenger seller,
      KeptTabs kept,
      UnreturnedRests rests) {
    this.account = account;
    this.parts = parts;
    this.seller = seller;
    this.kept = kept;
    this.rests = rests;
  }

  /** Takes one step toward a tab with funds. False if the limits leave no room for any. */
  boolean step() throws IOException, InterruptedException {
    BuyersTab tab = account.tab();
    if (tab == null) {
      rests.lookForRefunds();
      Optional<TabFile> earlier = kept.take();
      if (earlier.isPresent()) {
        resume(earlier.get());
        return true;
      }
    } else if (tab.pending != null) {
      return awaitCredit(tab, tab.pending);
    }
    TabSize.Wanted wanted = account.wanted();
    if (wanted == null && tab == null && account.offer().isMetered()) {
      // The last tab's rest may be on its way, and would make room.
      awaitRests();
      wanted = account.wanted();
    } else if (wanted == null && tab != null) {
      // The count may lag behind the seller's.
      ask(tab, TabMessage.STATUS, null, null);
      wanted = account.wanted();
      if (wanted == null || !tab.equals(account.tab())) {
        return account.hasRoom() || account.tab() == null;
      }
    }
    return wanted != null && payOrShrink(tab, wanted);
  }

  /** Asks for the rest. If the seller cannot be reached, the tab is kept for a later buyer. */
  void close(BuyersTab tab) throws InterruptedException {
    try {
      TabInfo.Status status = tell(tab, TabMessage.CLOSE, null, null).status();
      for (int tried = 1;
          status == TabInfo.Status.CLOSING && tried < WAIT_FOR_REST.tries();
          tried++) {
        parts.scheduler().pause(WAIT_FOR_REST.pauseAfter(tried));
        status = tell(tab, TabMessage.STATUS, null, null).status();
      }
      account.end(tab, SellerAccount.Ending.AS_EXPECTED);
    } catch (IOException e) {
      account.end(tab, SellerAccount.Ending.LEFT);
      return;
    }
    awaitRests();
  }

  private void awaitRests() throws InterruptedException {
    rests.lookForRefunds();
    for (int tried = 1; !rests.awaited().isZero() && tried < WAIT_FOR_REST.tries(); tried++) {
      parts.scheduler().pause(WAIT_FOR_REST.pauseAfter(tried));
      rests.lookForRefunds();
    }
  }

  /** What the earlier process spent is not known, so this once the seller's word counts. */
  private void resume(TabFile file) throws IOException, InterruptedException {
    TabKey key = new TabKey(file.tabId(), file.key().value());
    TabAnswer answer;
    try {
      answer = seller.send(key, TabMessage.STATUS, null, null);
    } catch (IOException | InterruptedException e) {
      kept.leave(file.tabId());
      throw e;
    }
    if (hasEnded(answer)) {
      kept.drop(file.tabId());
      return;
    }
    Amount spent = Collections.min(List.of(answer.charged(), file.paid()));
    BuyersTab tab = new BuyersTab(key, new TabCount(file.paid(), spent), file.run() + 1);
    tab.count.onTold(tab.count.mark(), spent);
    tab.count.onCredited(answer.paid());
    if (!BuyersTab.mayBeResumed(file) || !parts.budget().tryToReserve(tab.count.atRisk())) {
      kept.drop(file.tabId());
      seller.send(key, TabMessage.CLOSE, null, null);
      return;
    }
    TabFile.Payment last = file.lastPayment();
    if (last != null) {
      tab.remember(last.lockHash());
      if (file.paid().exceeds(answer.paid())) {
        tab.pending = last;
        tab.pendingInBudget = Collections.min(List.of(last.amount(), tab.count.atRisk()));
      }
    }
    kept.store(tab.asFile(last));
    account.begin(tab);
  }

  private boolean payOrShrink(@Nullable BuyersTab tab, TabSize.Wanted wanted)
      throws IOException, InterruptedException {
    Amount amount = wanted.best();
    boolean mayDeposit = true;
    while (true) {
      TabAnswer answer =
          tab == null ? seller.open(amount) : ask(tab, TabMessage.TOP_UP, amount, null);
      String invoice = answer.invoice();
      if (invoice == null || isTooSmall(invoice, amount)) {
        // The seller's own limit may have been reached by a count that lags.
        return tab != null
            && (hasEnded(ask(tab, TabMessage.STATUS, null, null)) || account.hasRoom());
      }
      try {
        return pay(tab == null ? opened(answer) : tab, invoice, amount);
      } catch (RefusedException e) {
        if (!TOO_MUCH.contains(e.reason())) {
          throw e;
        } else if (amount.exceeds(wanted.least())) {
          amount = new Amount(amount.units().divide(SHRINK_BY).max(wanted.least().units()));
          account.onTooMuch(amount);
        } else if (mayDeposit
            && account.isNeeded()
            && parts.topUps().fundAfter(e.reason(), invoice, amount, feeFor(amount))) {
          mayDeposit = false;
        } else {
          throw e;
        }
      }
    }
  }

  /** Each payment costs a fee, so a seller must not split one into many. */
  private boolean isTooSmall(String invoice, Amount asked) {
    return Collections.min(List.of(asked, account.offer().amount()))
        .exceeds(InvoiceText.parse(invoice).terms().amount());
  }

  private static BuyersTab opened(TabAnswer answer) throws IOException {
    Secret key = answer.key();
    if (key == null) {
      throw new IOException("the seller gave no key for its tab");
    }
    return new BuyersTab(
        new TabKey(answer.tabId(), key.value()), new TabCount(Amount.ZERO, Amount.ZERO), 0);
  }

  private boolean pay(BuyersTab tab, String invoice, Amount asked)
      throws IOException, InterruptedException {
    InvoiceTerms terms = InvoiceText.parse(invoice).terms();
    PurchaseLimits limits = parts.limits();
    Amount amount = terms.amount();
    if (terms.isHold()
        || amount.exceeds(asked)
        || terms.asset().ledger().chainId() != limits.chainId()
        || !terms.asset().token().equals(limits.token())
        || !terms.payee().equals(account.offer().payTo())) {
      throw Reason.INVALID_INVOICE.exception(
          "the seller's invoice is not for the amount, asset and payee of its tab");
    }
    Amount reserved = parts.budget().reserve(amount, feeFor(amount), limits.unit());
    TabFile.Payment payment =
        new TabFile.Payment(new PaymentId("x402-" + UUID.randomUUID()), terms.hash(), amount);
    if (!account.onPaying(tab, payment, reserved)) {
      parts.budget().release(reserved);
      return true;
    }
    try {
      onOutcome(
          tab,
          payment,
          parts
              .node()
              .call(
                  new SendPayment(invoice)
                      .withPaymentId(payment.paymentId())
                      .withMaxFee(reserved.minus(amount))
                      .withRefundable(true)));
    } catch (RefusedException e) {
      if (!e.reason().mayHaveHappened()) {
        account.onPaymentFailed(tab, payment);
      }
      throw e;
    }
    return pollForCredit(tab, payment);
  }

  /** Finds out what became of a payment. It never starts one. */
  private boolean awaitCredit(BuyersTab tab, TabFile.Payment payment)
      throws IOException, InterruptedException {
    try {
      onOutcome(tab, payment, parts.node().call(new GetPayment(payment.paymentId())));
    } catch (RefusedException e) {
      if (e.reason() == Reason.UNKNOWN_PAYMENT) {
        account.onPaymentFailed(tab, payment);
      }
      if (tab.pending != null) {
        throw e;
      }
      return true;
    }
    return pollForCredit(tab, payment);
  }

  /** Returns only if it has succeeded. */
  private void onOutcome(BuyersTab tab, TabFile.Payment payment, PaymentInfo outcome) {
    FailureInfo failure = outcome.failure();
    if (failure != null) {
      Reason reason = Reason.valueOf(failure.reason());
      if (reason.mayHaveHappened()) {
        account.onPaymentOver(tab);
      } else {
        account.onPaymentFailed(tab, payment);
      }
      throw reason.exception(failure.message());
    } else if (outcome.status() == PaymentInfo.Status.PENDING) {
      throw Reason.TIMED_OUT.exception(
          "the payment into the tab is still pending; later requests will use it, and not pay again");
    }
    account.onFeeKnown(tab, payment.amount().plus(outcome.fee()));
  }

  private boolean pollForCredit(BuyersTab tab, TabFile.Payment payment)
      throws IOException, InterruptedException {
    for (int tried = 1; tried <= WAIT_FOR_CREDIT.tries(); tried++) {
      TabAnswer answer = ask(tab, TabMessage.STATUS, null, payment.lockHash());
      if (Boolean.TRUE.equals(answer.credited()) || hasEnded(answer)) {
        account.onPaymentOver(tab);
        return true;
      }
      parts.scheduler().pause(WAIT_FOR_CREDIT.pauseAfter(tried));
    }
    throw Reason.NOT_SETTLED.exception(
        "the seller does not have the payment into the tab yet; later requests will use it");
  }

  /** Also ends the tab if the seller has. */
  private TabAnswer ask(
      BuyersTab tab, String action, @Nullable Amount amount, @Nullable LockHash payment)
      throws IOException, InterruptedException {
    TabAnswer answer = tell(tab, action, amount, payment);
    if (hasEnded(answer)) {
      account.end(tab, SellerAccount.Ending.EARLY);
    }
    return answer;
  }

  private TabAnswer tell(
      BuyersTab tab, String action, @Nullable Amount amount, @Nullable LockHash payment)
      throws IOException, InterruptedException {
    TabCount.Mark sent;
    synchronized (account) {
      sent = tab.count.mark();
    }
    TabAnswer answer = seller.send(tab.key, action, amount, payment);
    synchronized (account) {
      tab.count.onTold(sent, answer.charged());

      tab.count.onCredited(answer.paid());
      account.notifyAll();
    }
    return answer;
  }

  private static boolean hasEnded(TabAnswer answer) {
    return answer.status() != TabInfo.Status.OPEN && answer.status() != TabInfo.Status.UNPAID;
  }

  private Amount feeFor(Amount amount) {
    return parts.limits().maxFeeForTab(amount, account.offer().amount());
  }
}
