package io.sluice.hub.liquidity;

import io.sluice.hub.chain.Chains;
import io.sluice.hub.payment.Payments;
import io.sluice.hub.peer.CapacityQuestions;
import io.sluice.hub.time.Faults;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.invoice.InvoiceTerms;
import io.sluice.protocol.invoice.InvoiceText;
import io.sluice.protocol.invoice.SignedInvoice;
import io.sluice.protocol.message.CapacityMessage.CapacityRequest;
import io.sluice.protocol.payment.InvoiceOrder;
import io.sluice.protocol.payment.PayLimits;
import io.sluice.protocol.payment.PaymentRecord;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.Denomination;
import io.sluice.protocol.value.PaymentId;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/**
 * A payee's side of a request for capacity. The fee is an ordinary payment, under the caller's id.
 */
public record CapacityPurchases(Chains chains, CapacityQuestions questions, Payments payments) {
  private static final Duration PATIENCE = Duration.ofMinutes(1);

  /** Gives the fee, once the hub has begun. A repeat with the id pays no second one. */
  public CompletableFuture<Amount> buy(
      PaymentId id, ChannelState channel, Asset asset, Amount amount, Amount maxFee) {
    CapacityRequest request = new CapacityRequest(channel.id(), asset.token(), amount, null);
    Address hub = channel.counterparty();
    return payments
        .findSent(id)
        .thenCompose(
            earlier ->
                earlier.isPresent()
                    ? payments
                        .await(earlier.get(), PATIENCE)
                        .thenCompose(paid -> claim(hub, request, paid))
                    : questions
                        .ask(hub, request)
                        .thenCompose(
                            invoice ->
                                invoice.isEmpty()
                                    ? CompletableFuture.completedFuture(Amount.ZERO)
                                    : pay(id, checked(invoice, channel, asset, maxFee))
                                        .thenCompose(paid -> claim(hub, request, paid))));
  }

  private SignedInvoice checked(String text, ChannelState channel, Asset asset, Amount maxFee) {
    SignedInvoice invoice = InvoiceText.parse(text);
    InvoiceTerms terms = invoice.terms();
    if (!terms.payee().equals(channel.counterparty()) || !terms.asset().equals(asset)) {
      throw Reason.INVALID_INVOICE.exception("the hub's invoice is for another payee or asset");
    }
    if (terms.isHold()) {
      throw Reason.INVALID_INVOICE.exception("the hub's invoice would let it hold the payment");
    }
    Denomination unit = chains.asset(asset).denomination();
    String asked = "the hub asks a fee of " + unit.format(terms.amount().units());
    if (terms.amount().exceeds(maxFee)) {
      throw Reason.FEE_TOO_HIGH.exception(
          asked + ", which is above the limit of " + unit.format(maxFee.units()));
    }
    if (terms.amount().exceeds(channel.available(asset.token()))) {
      throw Reason.INSUFFICIENT_FUNDS.exception(
          asked
              + ", which this node lacks in the channel. Deposit that, or ask for less, which may be free");
    }
    return invoice;
  }

  private CompletableFuture<PaymentRecord> pay(PaymentId id, SignedInvoice invoice) {
    PayLimits limits = new PayLimits(invoice.terms().asset(), Amount.ZERO, null);
    return payments.pay(id, new InvoiceOrder(invoice, limits), null, PATIENCE);
  }

  private CompletableFuture<Amount> claim(Address hub, CapacityRequest request, PaymentRecord fee) {
    if (fee.invoice().isEmpty() || !fee.counterparty().equals(hub)) {
      throw Reason.PAYMENT_ID_REUSED.exception("payment " + fee.id() + " was for something else");
    }
    Optional.ofNullable(fee.result().failure()).ifPresent(Failure::raise);
    if (fee.isPending()) {
      throw Reason.TIMED_OUT.exception("the fee, payment " + fee.id() + ", is still pending");
    }
    CapacityRequest paid =
        new CapacityRequest(
            request.channel(), request.asset(), request.amount(), fee.invoice().get());
    return Faults.afterStart("payment " + fee.id(), questions.ask(hub, paid))
        .thenApply(begun -> fee.amount());
  }
}
