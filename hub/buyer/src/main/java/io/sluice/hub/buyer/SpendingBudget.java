package io.sluice.hub.buyer;

import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Denomination;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;

/** All that a buyer may pay, with fees. A payment counts in full from before it starts. */
public final class SpendingBudget {
  private final Amount total;
  private final AtomicReference<Amount> spent = new AtomicReference<>(Amount.ZERO);

  public SpendingBudget(Amount total) {
    this.total = total;
  }

  public Amount spent() {
    return Objects.requireNonNull(spent.get());
  }

  Amount left() {
    return total.minus(spent());
  }

  /** False, and nothing is reserved, unless the budget has all of it. */
  boolean tryToReserve(Amount amount) {
    Amount before =
        spent.getAndUpdate(now -> amount.exceeds(total.minus(now)) ? now : now.plus(amount));
    return !amount.exceeds(total.minus(before));
  }

  /** Reserves a price, and as much of the fee as the budget has left. Returns the sum. */
  Amount reserve(Amount price, Amount fee, Denomination unit) {
    Amount before = spent.getAndUpdate(now -> now.plus(reservable(now, price, fee, unit)));
    return reservable(before, price, fee, unit);
  }

  void release(Amount unused) {
    spent.updateAndGet(now -> now.minus(unused));
  }

  private Amount reservable(Amount alreadySpent, Amount price, Amount fee, Denomination unit) {
    Amount left = total.minus(alreadySpent);
    if (price.exceeds(left)) {
      throw Reason.BUDGET_EXCEEDED.exception(
          "the price is "
              + unit.format(price.units())
              + ", and the budget has "
              + unit.format(left.units())
              + " left");
    }
    return new Amount(price.units().add(fee.units()).min(left.units()));
  }
}
