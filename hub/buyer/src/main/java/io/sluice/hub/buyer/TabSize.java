package io.sluice.hub.buyer;

import io.sluice.hub.x402.TabOffer;
import io.sluice.protocol.value.Amount;
import java.math.BigInteger;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * How much a seller's tab should hold, and so what to pay into it. It is guarded by the lock of its
 * {@link SellerAccount}.
 */
final class TabSize {
  /** A tab costs a payment and a refund, so it pays off from this many requests. */
  static final int WORTHWHILE_REQUESTS = 3;

  /** A tab doubles if it needs a top-up within this time, and halves after four times as long. */
  static final Duration GROWING_TIME = Duration.ofSeconds(30);

  private static final BigInteger FIRST_REQUESTS = BigInteger.TEN;

  private final BuyerParts parts;
  private final UnreturnedRests rests;
  private BigInteger size = BigInteger.ZERO;
  private long paidAt;

  /**
   * What the buyer's requests need.
   *
   * @param price what a request is expected to cost
   * @param awaited the prices of the requests that wait for funds
   * @param toCome the requests that the caller has announced and not yet begun, or -1
   */
  record Demand(TabOffer offer, Amount price, BigInteger awaited, long toCome) {}

  /** What to pay in, and the least that would help. */
  record Wanted(Amount best, Amount least) {}

  TabSize(BuyerParts parts, UnreturnedRests rests) {
    this.parts = parts;
    this.rests = rests;
  }

  boolean isHalfEmpty(BuyersTab tab) {
    return tab.count.free().units().shiftLeft(1).compareTo(size) < 0;
  }

  /** Null if the limits allow no payment that is worth making. */
  @Nullable Wanted wanted(@Nullable BuyersTab tab, Demand demand) {
    BigInteger awaited = demand.awaited();
    BigInteger free = tab == null ? BigInteger.ZERO : tab.count.free().units();
    BigInteger inUse = tab == null ? BigInteger.ZERO : tab.count.reserved().units();
    BigInteger unit = demand.price().units();
    BigInteger target = next(tab, demand).max(inUse.add(awaited).shiftLeft(1)).min(cap(demand));
    BigInteger room = tab == null ? target : tab.count.roomBelow(Amount.clamped(target)).units();
    BigInteger least =
        awaited.signum() > 0 && free.compareTo(unit) < 0 ? unit.subtract(free) : unit;
    // Other sellers may need the budget too.
    BigInteger best = room.min(parts.budget().left().units().shiftRight(1));
    if (demand.toCome() >= 0) {
      best =
          best.min(unit.multiply(BigInteger.valueOf(demand.toCome())).add(awaited).subtract(free));
    }
    best = best.subtract(best.mod(unit));
    boolean isWorthIt =
        tab == null
            ? rests.allowAnotherTab()
                && (demand.offer().isMetered()
                    || best.compareTo(unit.multiply(BigInteger.valueOf(WORTHWHILE_REQUESTS))) >= 0)
            : awaited.compareTo(free) > 0
                || (best.signum() > 0 && best.compareTo(size.shiftRight(2)) >= 0);
    return isWorthIt && room.compareTo(least) >= 0
        ? new Wanted(new Amount(best.max(least)), new Amount(least))
        : null;
  }

  /** Call it before the tab counts the payment. */
  void onPaying(BuyersTab tab, Demand demand) {
    size = next(tab, demand).min(cap(demand));
    paidAt = parts.scheduler().nanoTime();
  }

  void raiseTo(Amount least) {
    size = size.max(least.units());
  }

  void set(Amount amount) {
    size = amount.units();
  }

  private BigInteger next(@Nullable BuyersTab tab, Demand demand) {
    Duration lasted = parts.scheduler().since(paidAt);
    BigInteger next = size;
    if (lasted.compareTo(GROWING_TIME) < 0) {
      next = size.shiftLeft(1);
    } else if (lasted.compareTo(GROWING_TIME.multipliedBy(4)) > 0) {
      next = size.shiftRight(1);
    }
    // Only what the buyer itself has counted makes it grow, whatever the seller claims.
    BigInteger earned = tab == null ? BigInteger.ZERO : tab.count.spent().units().shiftLeft(1);
    return next.min(earned).max(demand.price().units().multiply(FIRST_REQUESTS));
  }

  private BigInteger cap(Demand demand) {
    return parts
        .limits()
        .tabCap()
        .units()
        .subtract(rests.total().units())
        .min(demand.offer().extra().maxTab().units());
  }
}
