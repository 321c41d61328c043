package io.sluice.hub.buyer;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.api.FailureInfo;
import io.sluice.api.payment.GetPayment;
import io.sluice.api.payment.PaymentInfo;
import io.sluice.api.payment.SendPayment;
import io.sluice.hub.client.ApiClient;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Denomination;
import io.sluice.protocol.value.PaymentId;
import java.util.List;
import java.util.Optional;

/** Pays for purchases through the node, within the limits and the budget. */
final class PurchasePayer {
  private final ApiClient node;
  private final PurchaseLimits limits;
  private final SpendingBudget budget;
  private final TopUps topUps;

  PurchasePayer(ApiClient node, PurchaseLimits limits, SpendingBudget budget) {
    this.node = node;
    this.limits = limits;
    this.budget = budget;
    this.topUps = new TopUps(node, limits);
  }

  /** A purchase, and its payment as the API gives it. */
  record Paid(Purchase purchase, PaymentInfo payment) {}

  /** Pays one of these. If it throws while the payment may yet succeed, the purchase is kept. */
  Paid pay(List<Purchase> offered, KeptPurchases kept) {
    Denomination unit = limits.unit();
    JsonNode first = offered.get(0).accepted();
    Purchase purchase =
        offered.stream()
            .filter(one -> one.isIn(limits.chainId(), limits.token()))
            .findFirst()
            .orElseThrow(
                () ->
                    Reason.UNKNOWN_ASSET.exception(
                        "the limit is in "
                            + unit.symbol()
                            + ", and the server asks for "
                            + first.path("asset").asText()
                            + " on "
                            + first.path("network").asText()));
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
      return payOnce(
          new Purchase(purchase.resource(), purchase.accepted(), purchase.paymentId() + "-2"),
          price,
          kept);
    }
  }

  /** An earlier purchase, unless its payment came to nothing. It never starts a payment. */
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
    return payment.map(known -> new Paid(purchase, known));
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
      budget.giveBack(reserved);
      boolean byBudget =
          refusal.reason() == Reason.FEE_TOO_HIGH && limits.maxFeeFor(price).exceeds(maxFee);
      throw byBudget
          ? Reason.BUDGET_EXCEEDED.exception("the budget covers the price, but not the fee")
          : e;
    }
    FailureInfo failure = payment.failure();
    if (failure != null) {
      Reason reason = Reason.valueOf(failure.reason());
      kept.drop(purchase);
      budget.giveBack(reason.mayHaveHappened() ? Amount.ZERO : reserved);
      throw reason.exception(failure.message());
    }
    budget.giveBack(maxFee.minus(payment.fee()));
    return new Paid(purchase, payment);
  }

  /** Gives a payment that has ended. */
  private PaymentInfo send(Purchase purchase, Amount maxFee) {
    PaymentInfo payment =
        node.call(
            new SendPayment(purchase.invoice())
                .withPaymentId(new PaymentId(purchase.paymentId()))
                .withMaxFee(maxFee));
    if (isPending(payment)) {
      throw Reason.TIMED_OUT.exception(
          "the payment is still pending; the same request will use it, and not pay again");
    }
    return payment;
  }

  private Optional<PaymentInfo> find(Purchase purchase) {
    try {
      return Optional.of(node.call(new GetPayment(new PaymentId(purchase.paymentId()))));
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
