package io.sluice.hub.buyer;

import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Denomination;

/** All that a buyer may pay, with fees. A payment counts in full from before it starts. */
public final class SpendingBudget {
  private final Amount total;
  private Amount spent = Amount.ZERO;

  public SpendingBudget(Amount total) {
    this.total = total;
  }

  public synchronized Amount spent() {
    return spent;
  }

  /** Sets aside a price and as much of the fee as is left, and gives the sum. */
  synchronized Amount reserve(Amount price, Amount fee, Denomination unit) {
    Amount left = total.minus(spent);
    if (price.exceeds(left)) {
      throw Reason.BUDGET_EXCEEDED.exception(
          "the price is "
              + unit.format(price.units())
              + ", and the budget has "
              + unit.format(left.units())
              + " left");
    }
    Amount reserved = new Amount(price.units().add(fee.units()).min(left.units()));
    spent = spent.plus(reserved);
    return reserved;
  }

  synchronized void giveBack(Amount unused) {
    spent = spent.minus(unused);
  }
}
