package io.sluice.protocol.payment;

import io.sluice.protocol.failure.Quantity;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.failure.Shortfall;
import io.sluice.protocol.value.Amount;
import org.jspecify.annotations.Nullable;

/** A payment counts against its token's budget from its start, and no longer once it has failed. */
final class Budgets {
  private Budgets() {}

  /**
   * What a try would take, fees included.
   *
   * @param last the charge of the try before it, which it replaces
   * @throws RefusedException if the token has ended, or its budget falls short
   */
  static Charge chargeFor(
      PaymentBook book, String token, PaymentRecord payment, @Nullable Charge last) {
    PaymentRecord.Source cost = payment.cost();
    PaymentBook.Budget budget =
        book.budget(token, cost.chainId(), cost.asset())
            .filter(found -> last == null || found.account().equals(last.account()))
            .orElseThrow(
                () ->
                    Reason.UNAUTHORIZED.exception(
                        "the token " + token + " has expired or is revoked"));
    Amount left = last == null ? budget.left() : budget.left().plus(last.amount());
    if (cost.amount().exceeds(left)) {
      throw new RefusedException(
          Shortfall.BUDGET.of(
              Quantity.of(cost.chainId(), cost.asset(), cost.amount()),
              Quantity.of(cost.chainId(), cost.asset(), left),
              "to " + token));
    }
    return new Charge(budget.account(), cost.amount());
  }

  static void replace(PaymentDraft draft, @Nullable Charge last, @Nullable Charge next) {
    if (last != null) {
      draft.store(new PaymentEvent.Refunded(last));
    }
    if (next != null) {
      draft.store(new PaymentEvent.Charged(next));
    }
  }
}
