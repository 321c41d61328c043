package io.sluice.hub.buyer;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.hub.x402.TabOffer;
import io.sluice.hub.x402.TabReceipt;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.tab.TabCount;
import io.sluice.protocol.value.Amount;
import java.io.IOException;
import java.math.BigInteger;
import java.net.URI;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A buyer's dealings with one seller: its tab, and the requests that wait for it. Payments are made
 * by one background task at a time, so no request waits while there are funds.
 */
final class SellerAccount {
  private static final Logger LOG = LoggerFactory.getLogger(SellerAccount.class);
  private static final Duration REST_AFTER_FAILURE = Duration.ofSeconds(5);
  private static final Duration LONGEST_WAIT = Duration.ofSeconds(90);

  /** How a tab came to end. */
  enum Ending {
    AS_EXPECTED,
    /** By the seller, while it was in use. */
    EARLY,
    /** It may be open, and a later buyer may use it. */
    LEFT
  }

  /** What a proxy strips from the start of each path. */
  final String prefix;

  private final BuyerParts parts;
  private final KeptTabs kept;
  private final UnreturnedRests rests;
  private final TabFunding funding;
  private final TabSize size;
  private TabOffer offer;
  private String offerText;
  private Amount price;
  private @Nullable BuyersTab tab;
  private BigInteger awaited = BigInteger.ZERO;

  /** The requests that the caller has announced and not yet begun, or -1. */
  private long toCome = -1;

  private int offersSeen;
  private long usedAt;
  private boolean isFunding;
  private boolean isUnusable;

  /** How often funding has got nowhere, and the newest cause, unless that was a limit. */
  private long setbacks;

  private @Nullable Exception failure;
  private long setbackAt;

  /** How many requests have ended with a cost, and how many had when funding last began. */
  private long charges;

  private long chargesAtFunding;

  /** A request's part of the tab. */
  record Use(BuyersTab tab, long counter, TabCount.Try counted, String offerText) {}

  SellerAccount(
      BuyerParts parts,
      String origin,
      String prefix,
      URI priced,
      ObjectNode entry,
      TabOffer offer,
      UnreturnedRests rests) {
    this.parts = parts;
    this.prefix = prefix;
    this.offer = offer;
    this.offerText = offer.asAccepted(entry);
    this.price = offer.amount();
    this.rests = rests;
    this.size = new TabSize(parts, rests);
    this.usedAt = parts.scheduler().nanoTime();
    this.kept = new KeptTabs(parts.home(), origin + prefix, offer);
    TabMessenger seller =
        new TabMessenger(parts.http(), parts.scheduler(), URI.create(origin + priced.getRawPath()));
    this.funding = new TabFunding(this, parts, seller, kept, rests);
  }

  UnreturnedRests rests() {
    return rests;
  }

  synchronized TabOffer offer() {
    return offer;
  }

  synchronized @Nullable BuyersTab tab() {
    return tab;
  }

  /** Whether the seller will have closed any tab by now. */
  synchronized boolean isIdle() {
    return !isFunding
        && parts.scheduler().since(usedAt).compareTo(offer.extra().idleSeconds()) > 0
        && (tab == null || tab.count.reserved().isZero());
  }

  /** Takes a 402's offer, and says whether its request should go on a tab. */
  synchronized boolean onOffer(ObjectNode entry, TabOffer newest, long announced) {
    if (isIdle()) {
      offersSeen = 0;
      if (tab != null) {
        end(
            tab,
            parts.scheduler().since(usedAt).compareTo(TabSize.GROWING_TIME) > 0
                ? Ending.AS_EXPECTED
                : Ending.EARLY);
      }
    }
    offersSeen = Math.min(offersSeen + 1, 2);
    usedAt = parts.scheduler().nanoTime();
    offer = newest;
    offerText = newest.asAccepted(entry);
    price = newest.amount();
    toCome = announced;
    if (isUnusable || price.exceeds(parts.limits().tabCap())) {
      return false;
    } else if (tab != null || isFunding || newest.isMetered()) {
      return true;
    }
    boolean paysOff =
        announced < 0
            ? offersSeen > 1 || parts.limits().maxTab() != null
            : announced + 1 >= TabSize.WORTHWHILE_REQUESTS;
    return !isResting() && (paysOff || kept.hasAny());
  }

  /**
   * Waits until the tab has a request's price, and counts the request. Empty if it will not.
   *
   * @param known the price, if a 402 has named it
   * @param since when the request's first try began, in nanoseconds
   * @throws IOException or a {@link RefusedException}, if paying by the request would do harm
   */
  synchronized Optional<Use> take(@Nullable Amount known, long announced, long since)
      throws IOException, InterruptedException {
    toCome = announced;
    Amount expected = known == null ? price : known;
    if (known == null && (tab == null || isIdle())) {
      return Optional.empty();
    }
    if (known == null
        && failure != null
        && isResting()
        && tab != null
        && expected.exceeds(tab.count.free())) {
      return giveUp(null);
    }
    long began = parts.scheduler().nanoTime();
    long setbacksBefore = setbacks;
    awaited = awaited.add(expected.units());
    try {
      while (tab == null || expected.exceeds(tab.count.free())) {
        if (tab == null && rests.haveTooManyEndedSince(since)) {
          return giveUp(known);
        }
        long left = LONGEST_WAIT.minus(parts.scheduler().since(began)).toMillis();
        boolean isStuck = setbacks > setbacksBefore && !isFunding;
        if (!isStuck || charges > chargesAtFunding) {
          // Requests that have ended since may have made room.
          setbacksBefore = setbacks;
          startFunding();
        } else if (tab == null || tab.count.reserved().isZero()) {
          return giveUp(known);
        }
        if (left <= 0) {
          return giveUp(known);
        }
        wait(left);
      }
    } finally {
      awaited = awaited.subtract(expected.units());
    }
    return Optional.of(use(tab, expected));
  }

  /** The head of a request's answer has come. */
  synchronized void onReceipt(Use use, TabReceipt receipt) {
    receipt.charged().ifPresent(charged -> use.tab().count.onTold(use.counted().sent(), charged));
    use.tab().hasWorked |= receipt.success() || receipt.charged().isPresent();
    Amount cost = receipt.amount();
    if (cost != null && cost.exceeds(price) && !cost.exceeds(use.counted().limit())) {
      price = cost;
    }
  }

  synchronized void onEnd(Use use, @Nullable Amount cost) {
    use.tab().count.end(use.counted(), cost);
    charges += cost == null || !cost.isZero() ? 1 : 0;
    usedAt = parts.scheduler().nanoTime();
    if (awaited.signum() > 0) {
      notifyAll();
    }
  }

  /** Something between buyer and seller changes the requests, so no tab can pay for them. */
  void onWrongMac(BuyersTab refused) throws InterruptedException {
    synchronized (this) {
      if (refused.hasWorked) {
        return;
      }
      isUnusable = true;
    }
    close();
  }

  /** Closes the tab, after any payment that is under way. A later request may open another. */
  void close() throws InterruptedException {
    BuyersTab closing;
    synchronized (this) {
      long began = parts.scheduler().nanoTime();
      while (isFunding) {
        long left = LONGEST_WAIT.minus(parts.scheduler().since(began)).toMillis();
        if (left <= 0) {
          return;
        }
        wait(left);
      }
      closing = tab;
      isFunding = closing != null;
    }
    if (closing == null) {
      // An earlier close may have stopped waiting for its rest.
      rests.lookForRefunds();
      return;
    }
    try {
      funding.close(closing);
    } finally {
      onFundingEnded(true, null);
    }
  }

  /** Null if the limits allow no payment that is worth making. */
  synchronized TabSize.@Nullable Wanted wanted() {
    return size.wanted(tab, demand());
  }

  /** Whether a request waits, or the payment is only made ahead. */
  synchronized boolean isNeeded() {
    return awaited.signum() > 0;
  }

  /** Whether all requests that wait could go on. */
  synchronized boolean hasRoom() {
    return tab != null && awaited.compareTo(tab.count.free().units()) <= 0;
  }

  synchronized void begin(BuyersTab resumed) {
    tab = resumed;
    parts.onTab().run();
  }

  /** Counts and stores a payment before it starts. False if its tab has ended meanwhile. */
  synchronized boolean onPaying(BuyersTab into, TabFile.Payment payment, Amount inBudget) {
    if (!into.equals(tab) && !into.count.paid().isZero()) {
      return false;
    }
    begin(into);
    size.onPaying(into, demand());
    into.count.pay(payment.amount());
    into.remember(payment.lockHash());
    into.pending = payment;
    into.pendingInBudget = inBudget;
    size.raiseTo(into.count.atRisk());
    kept.store(into.asFile(payment));
    return true;
  }

  synchronized void onFeeKnown(BuyersTab into, Amount withFee) {
    parts.budget().release(Amount.clamped(into.pendingInBudget.units().subtract(withFee.units())));
    into.pendingInBudget = Amount.ZERO;
  }

  synchronized void onPaymentOver(BuyersTab into) {
    into.pending = null;
  }

  synchronized void onPaymentFailed(BuyersTab into, TabFile.Payment payment) {
    if (!payment.equals(into.pending)) {
      return;
    }
    into.pending = null;
    // A seller can offer an old invoice again, whose refund would then count twice.
    into.forget(payment.lockHash());
    // The rest of a tab that has ended includes this payment, and stays counted.
    if (into.equals(tab)) {
      into.count.onPaymentFailed(payment.amount());
      parts.budget().release(into.pendingInBudget);
      if (into.count.paid().isZero()) {
        end(into, Ending.AS_EXPECTED);
      } else {
        kept.store(into.asFile(null));
      }
    }
  }

  synchronized void onTooMuch(Amount smaller) {
    size.set(smaller);
  }

  /** A repeat changes nothing. */
  synchronized void end(BuyersTab ended, Ending how) {
    if (ended.equals(tab)) {
      tab = null;
      size.set(Amount.ZERO);
      rests.add(ended.payments(), ended.count, how == Ending.EARLY);
      if (how == Ending.LEFT) {
        kept.leave(ended.key.tabId());
      } else {
        kept.drop(ended.key.tabId());
      }
      notifyAll();
    }
  }

  private Use use(BuyersTab open, Amount expected) {
    Use use =
        new Use(
            open,
            open.nextCounter(),
            open.count.begin(parts.limits().maxPrice(), expected),
            offerText);
    usedAt = parts.scheduler().nanoTime();
    if (!isFunding && size.isHalfEmpty(open) && !isResting() && wanted() != null) {
      startFunding();
    }
    return use;
  }

  private Optional<Use> giveUp(@Nullable Amount known) throws IOException {
    if (known == null) {
      // It may cost less than expected, or nothing.
      return Optional.ofNullable(tab).map(open -> use(open, open.count.free()));
    }
    // By the request, a metered route costs its whole price, and a pending payment is made twice.
    boolean isPending = tab != null && tab.pending != null;
    if (!offer.isMetered() && !isPending) {
      return Optional.empty();
    } else if (failure instanceof RuntimeException refusal) {
      throw refusal;
    } else if (failure != null) {
      throw new IOException(failure.getMessage(), failure);
    }
    throw Reason.LIMIT_EXCEEDED.exception(
        "no more may go into tabs with this seller: it has "
            + parts
                .limits()
                .unit()
                .format(rests.total().plus(tab == null ? Amount.ZERO : tab.count.atRisk()).units())
            + " that is neither spent nor returned");
  }

  private TabSize.Demand demand() {
    return new TabSize.Demand(offer, price, awaited, toCome);
  }

  private boolean isResting() {
    return setbacks > 0 && parts.scheduler().since(setbackAt).compareTo(REST_AFTER_FAILURE) < 0;
  }

  private void startFunding() {
    if (!isFunding) {
      isFunding = true;
      chargesAtFunding = charges;
      parts.scheduler().blocking().execute(this::fund);
    }
  }

  private void fund() {
    boolean advanced = false;
    Exception cause = null;
    try {
      advanced = funding.step();
    } catch (IOException | InterruptedException | RuntimeException e) {
      LOG.debug("A tab could not be funded", e);
      cause = e;
    } finally {
      onFundingEnded(advanced, cause);
    }
  }

  private synchronized void onFundingEnded(boolean advanced, @Nullable Exception cause) {
    isFunding = false;
    failure = cause;
    if (!advanced) {
      setbacks++;
      setbackAt = parts.scheduler().nanoTime();
    }
    notifyAll();
  }
}
