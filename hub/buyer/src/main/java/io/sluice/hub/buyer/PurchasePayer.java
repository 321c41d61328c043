package io.sluice.hub.buyer;

import io.sluice.api.FailureInfo;
import io.sluice.api.payment.GetPayment;
import io.sluice.api.payment.PaymentInfo;
import io.sluice.api.payment.SendPayment;
import io.sluice.hub.client.ApiClient;
import io.sluice.hub.x402.PaymentRequirements;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Denomination;
import io.sluice.protocol.value.Secret;
import java.util.List;
import java.util.Objects;
import java.util.Optional;

/** Pays for purchases through the node, within the limits and the budget. */
final class PurchasePayer {
  private final ApiClient node;
  private final PurchaseLimits limits;
  private final SpendingBudget budget;
  private final TopUps topUps;

  PurchasePayer(ApiClient node, PurchaseLimits limits, SpendingBudget budget, TopUps topUps) {
    this.node = node;
    this.limits = limits;
    this.budget = budget;
    this.topUps = topUps;
  }

  /** A purchase whose payment has succeeded. */
  record Paid(Purchase purchase, Secret preImage) {
    static Paid by(PaymentInfo payment, Purchase purchase) {
      return new Paid(purchase, Objects.requireNonNull(payment.preImage()));
    }
  }

  /** Pays one of these. If it throws while the payment may yet succeed, the purchase is kept. */
  Paid pay(List<Purchase> offered, KeptPurchases kept) {
    Denomination unit = limits.unit();
    PaymentRequirements first = offered.get(0).requirements();
    Purchase purchase =
        offered.stream()
            .filter(one -> one.requirements().isIn(limits.chainId(), limits.token()))
            .findFirst()
            .orElseThrow(
                () ->
                    Reason.UNKNOWN_ASSET.exception(
                        "the limit is in "
                            + unit.symbol()
                            + ", and the server asks for "
                            + first.asset()
                            + " on "
                            + first.network()));
    Amount price = purchase.checkedPrice();
    if (price.exceeds(limits.maxPrice())) {
      throw Reason.LIMIT_EXCEEDED.exception(
          "the price of "
              + unit.format(price.units())
              + " is above the limit of "
              + unit.format(limits.maxPrice().units()));
    }
    try {
      return payOnce(purchase, price, kept);
    } catch (RefusedException e) {
      if (!topUps.fundAfter(e.reason(), purchase.invoice(), price, limits.maxFeeFor(price))) {
        throw e;
      }
      return payOnce(purchase.secondTry(), price, kept);
    }
  }

  /**
   * Takes up a kept purchase, and waits for its payment if that is pending. Empty if the payment
   * failed or never began. It never starts a payment.
   */
  Optional<Paid> resume(Purchase purchase, KeptPurchases kept) {
    Optional<PaymentInfo> payment;
    try {
      payment = find(purchase).map(known -> isPending(known) ? send(purchase, Amount.ZERO) : known);
    } catch (RuntimeException e) {
      kept.keep(purchase);
      throw e;
    }
    if (payment.filter(known -> known.failure() == null).isEmpty()) {
      kept.drop(purchase);
      return Optional.empty();
    }
    return payment.map(known -> Paid.by(known, purchase));
  }

  private Paid payOnce(Purchase purchase, Amount price, KeptPurchases kept) {
    Amount reserved = budget.reserve(price, limits.maxFeeFor(price), limits.unit());
    Amount maxFee = reserved.minus(price);
    kept.hold(purchase);
    PaymentInfo payment;
    try {
      payment = send(purchase, maxFee);
    } catch (RuntimeException e) {
      if (!(e instanceof RefusedException refusal) || refusal.reason().mayHaveHappened()) {
        kept.keep(purchase);
        throw e;
      }
      kept.drop(purchase);
      budget.release(reserved);
      boolean isBudgetAtFault =
          refusal.reason() == Reason.FEE_TOO_HIGH && limits.maxFeeFor(price).exceeds(maxFee);
      throw isBudgetAtFault
          ? Reason.BUDGET_EXCEEDED.exception("the budget covers the price, but not the fee")
          : e;
    }
    FailureInfo failure = payment.failure();
    if (failure != null) {
      Reason reason = Reason.valueOf(failure.reason());
      kept.drop(purchase);
      budget.release(reason.mayHaveHappened() ? Amount.ZERO : reserved);
      throw reason.exception(failure.message());
    }
    budget.release(maxFee.minus(payment.fee()));
    return Paid.by(payment, purchase);
  }

  /** Returns the payment once it has succeeded or failed. A repeat only waits for the outcome. */
  private PaymentInfo send(Purchase purchase, Amount maxFee) {
    PaymentInfo payment =
        node.call(
            new SendPayment(purchase.invoice())
                .withPaymentId(purchase.paymentId())
                .withMaxFee(maxFee));
    if (isPending(payment)) {
      throw Reason.TIMED_OUT.exception(
          "the payment is still pending; the same request will use it, and not pay again");
    }
    return payment;
  }

  private Optional<PaymentInfo> find(Purchase purchase) {
    try {
      return Optional.of(node.call(new GetPayment(purchase.paymentId())));
    } catch (RefusedException e) {
      if (e.reason() != Reason.UNKNOWN_PAYMENT) {
        throw e;
      }
      return Optional.empty();
    }
  }

  private static boolean isPending(PaymentInfo payment) {
    return payment.status() == PaymentInfo.Status.PENDING;
  }
}
