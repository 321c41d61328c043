package io.sluice.hub.buyer;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.hub.config.Denomination;
import io.sluice.hub.view.Json;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.value.Amount;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;

/** Pays for purchases through the node, within the allowance and the budget. */
final class Till {
  /** After any other refusal, nothing was paid. */
  private static final Set<Reason> IN_DOUBT =
      EnumSet.of(
          Reason.TIMED_OUT, Reason.STORAGE_FAILED, Reason.SHUTTING_DOWN, Reason.HISTORY_LOST);

  private final NodeCalls node;
  private final Allowance allowance;
  private final Budget budget;
  private final Funding funding;

  Till(NodeCalls node, Allowance allowance, Budget budget) {
    this.node = node;
    this.allowance = allowance;
    this.budget = budget;
    this.funding = new Funding(node, allowance);
  }

  /** A purchase, and its payment as the API gives it. */
  record Paid(Purchase purchase, JsonNode payment) {}

  /**
   * Pays one of these. A purchase whose payment may yet succeed is handed over before it throws.
   */
  Paid pay(List<Purchase> offered, Consumer<Purchase> inDoubt) {
    Denomination unit = allowance.unit();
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
                            + offered.get(0).accepted().path("asset").asText()
                            + " on "
                            + offered.get(0).accepted().path("network").asText()));
    Amount price = purchase.checkedPrice();
    if (price.exceeds(allowance.maxPrice())) {
      throw Reason.LIMIT_EXCEEDED.exception(
          "the price of "
              + unit.format(price.units())
              + " is above the limit of "
              + unit.format(allowance.maxPrice().units()));
    }
    try {
      return payOnce(purchase, price, inDoubt);
    } catch (RefusedException e) {
      if (!funding.mend(e.reason(), purchase.invoice(), price, allowance.maxFeeFor(price))) {
        throw e;
      }
      return payOnce(
          new Purchase(purchase.resource(), purchase.accepted(), purchase.paymentId() + "-2"),
          price,
          inDoubt);
    }
  }

  /** An earlier purchase, unless its payment came to nothing. It never starts one. */
  Optional<Paid> resume(Purchase purchase, Consumer<Purchase> inDoubt) {
    try {
      node.call("pay_get", Json.object().put("paymentId", purchase.paymentId()));
      return Optional.of(
          new Paid(
              purchase, succeeded(node.call("pay_send", orderFor(purchase).put("maxFee", "0")))));
    } catch (RuntimeException e) {
      if (isSurelyUnpaid(e)) {
        return Optional.empty();
      }
      inDoubt.accept(purchase);
      throw e;
    }
  }

  private Paid payOnce(Purchase purchase, Amount price, Consumer<Purchase> inDoubt) {
    Amount reserved = budget.reserve(price, allowance.maxFeeFor(price), allowance.unit());
    Amount maxFee = reserved.minus(price);
    try {
      JsonNode payment =
          succeeded(node.call("pay_send", orderFor(purchase).put("maxFee", maxFee.toString())));
      budget.giveBack(maxFee.minus(Amount.parse(payment.path("fee").asText())));
      return new Paid(purchase, payment);
    } catch (RuntimeException e) {
      if (!isSurelyUnpaid(e)) {
        inDoubt.accept(purchase);
        throw e;
      }
      budget.giveBack(reserved);
      boolean byBudget =
          e instanceof RefusedException refusal
              && refusal.reason() == Reason.FEE_TOO_HIGH
              && allowance.maxFeeFor(price).exceeds(maxFee);
      throw byBudget
          ? Reason.BUDGET_EXCEEDED.exception("the budget covers the price, but not the fee")
          : e;
    }
  }

  private static ObjectNode orderFor(Purchase purchase) {
    return Json.object().put("invoice", purchase.invoice()).put("paymentId", purchase.paymentId());
  }

  private static JsonNode succeeded(JsonNode payment) {
    if (payment.has("failure")) {
      throw Reason.valueOf(payment.at("/failure/reason").asText())
          .exception(payment.at("/failure/message").asText());
    }
    if (!payment.has("preImage")) {
      throw Reason.TIMED_OUT.exception(
          "the payment is still pending; the same request will use it, and not pay again");
    }
    return payment;
  }

  private static boolean isSurelyUnpaid(RuntimeException e) {
    return e instanceof RefusedException refusal && !IN_DOUBT.contains(refusal.reason());
  }
}
