package io.sluice.hub.buyer;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.hub.json.Json;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Denomination;
import java.util.List;
import java.util.Optional;

/** Pays for purchases through the node, within the allowance and the budget. */
final class PurchasePayer {
  private final NodeCalls node;
  private final PurchaseLimits allowance;
  private final SpendingBudget budget;
  private final TopUps funding;

  PurchasePayer(NodeCalls node, PurchaseLimits allowance, SpendingBudget budget) {
    this.node = node;
    this.allowance = allowance;
    this.budget = budget;
    this.funding = new TopUps(node, allowance);
  }

  /** A purchase, and its payment as the API gives it. */
  record Paid(Purchase purchase, JsonNode payment) {}

  /** Pays one of these. If it throws while the payment may yet succeed, the purchase is kept. */
  Paid pay(List<Purchase> offered, KeptPurchases kept) {
    Denomination unit = allowance.unit();
    JsonNode first = offered.get(0).accepted();
    Purchase purchase =
        offered.stream()
            .filter(one -> one.isIn(allowance.chainId(), allowance.token()))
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
    if (price.exceeds(allowance.maxPrice())) {
      throw Reason.LIMIT_EXCEEDED.exception(
          "the price of "
              + unit.format(price.units())
              + " is above the limit of "
              + unit.format(allowance.maxPrice().units()));
    }
    try {
      return payOnce(purchase, price, kept);
    } catch (RefusedException e) {
      if (!funding.mend(e.reason(), purchase.invoice(), price, allowance.maxFeeFor(price))) {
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
    Optional<JsonNode> payment;
    try {
      payment = find(purchase).map(known -> isPending(known) ? send(purchase, Amount.ZERO) : known);
    } catch (RuntimeException e) {
      kept.keep(purchase);
      throw e;
    }
    if (payment.filter(known -> !known.has("failure")).isEmpty()) {
      kept.drop(purchase);
      return Optional.empty();
    }
    return payment.map(known -> new Paid(purchase, known));
  }

  private Paid payOnce(Purchase purchase, Amount price, KeptPurchases kept) {
    Amount reserved = budget.reserve(price, allowance.maxFeeFor(price), allowance.unit());
    Amount maxFee = reserved.minus(price);
    kept.hold(purchase);
    JsonNode payment;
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
          refusal.reason() == Reason.FEE_TOO_HIGH && allowance.maxFeeFor(price).exceeds(maxFee);
      throw byBudget
          ? Reason.BUDGET_EXCEEDED.exception("the budget covers the price, but not the fee")
          : e;
    }
    if (payment.has("failure")) {
      Reason reason = Reason.valueOf(payment.at("/failure/reason").asText());
      kept.drop(purchase);
      budget.giveBack(reason.mayHaveHappened() ? Amount.ZERO : reserved);
      throw reason.exception(payment.at("/failure/message").asText());
    }
    budget.giveBack(maxFee.minus(Amount.parse(payment.path("fee").asText())));
    return new Paid(purchase, payment);
  }

  /** Gives a payment that has ended. */
  private JsonNode send(Purchase purchase, Amount maxFee) {
    JsonNode payment =
        node.call(
            "pay_send",
            Json.object()
                .put("invoice", purchase.invoice())
                .put("paymentId", purchase.paymentId())
                .put("maxFee", maxFee.toString()));
    if (isPending(payment)) {
      throw Reason.TIMED_OUT.exception(
          "the payment is still pending; the same request will use it, and not pay again");
    }
    return payment;
  }

  private Optional<JsonNode> find(Purchase purchase) {
    try {
      return Optional.of(
          node.call("pay_get", Json.object().put("paymentId", purchase.paymentId())));
    } catch (RefusedException e) {
      if (e.reason() != Reason.UNKNOWN_PAYMENT) {
        throw e;
      }
      return Optional.empty();
    }
  }

  private static boolean isPending(JsonNode payment) {
    return payment.path("status").asText().equals("pending");
  }
}
