package io.sluice.hub.liquidity;

import io.sluice.hub.chain.Chains;
import io.sluice.hub.channel.Channels;
import io.sluice.hub.channel.LocalNode;
import io.sluice.hub.payment.Invoices;
import io.sluice.hub.peer.CapacityQuestions;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.invoice.InvoiceTerms;
import io.sluice.protocol.invoice.InvoiceText;
import io.sluice.protocol.message.CapacityMessage.CapacityRequest;
import io.sluice.protocol.payment.PaymentRecord;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.LockHash;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;

/**
 * A hub's side of a request for capacity. It stores nothing for an offer: the fee's invoice is
 * stored when it is paid, and its memo says what it has bought.
 */
public record CapacitySales(
    LocalNode local, Chains chains, Channels channels, Invoices invoices, Liquidity liquidity)
    implements CapacityQuestions.Seller {
  private static final String MEMO_START = "Capacity of ";
  private static final Duration OFFER_LIFE = Duration.ofMinutes(10);

  @Override
  public CompletableFuture<String> answer(Address peer, CapacityRequest request) {
    if (!local.hub()) {
      throw Reason.NO_CAPACITY.exception(local.address() + " is not a hub");
    }
    if (channels
        .directory()
        .find(request.channel())
        .filter(entry -> entry.row().counterparty().equals(peer))
        .isEmpty()) {
      throw Reason.UNKNOWN_CHANNEL.exception("the hub has no such channel with you");
    }
    return channels
        .state(request.channel())
        .thenCompose(
            channel -> {
              Asset asset = new Asset(channel.params().ledger(), request.asset());
              chains.asset(asset);
              LockHash paid = request.paid();
              return paid == null
                  ? offer(channel, asset, request)
                  : sell(channel, asset, request, paid);
            });
  }

  private CompletableFuture<String> offer(
      ChannelState channel, Asset asset, CapacityRequest request) {
    if (request.amount().isZero()) {
      throw Reason.INVALID_AMOUNT.exception("the amount is zero");
    }
    return liquidity
        .offer(channel, asset, request.amount().units())
        .thenApply(
            fee ->
                fee.signum() == 0
                    ? ""
                    : InvoiceText.format(
                        invoices.derive(
                            asset, new Amount(fee), memoOf(asset, request), OFFER_LIFE)));
  }

  private CompletableFuture<String> sell(
      ChannelState channel, Asset asset, CapacityRequest request, LockHash paid) {
    return invoices
        .get(paid, channels)
        .thenCompose(
            issued -> {
              InvoiceTerms terms = issued.invoice().terms();
              if (!terms.asset().equals(asset) || !terms.memo().equals(memoOf(asset, request))) {
                throw Reason.INVOICE_NOT_COVERED.exception("that invoice was for something else");
              }
              if (issued.status() != Invoices.Status.PAID) {
                throw Reason.BUSY.exception("the fee is not settled yet; try again");
              }
              return liquidity.sell(channel, asset, request.amount().units(), paid);
            })
        .thenApply(sold -> "");
  }

  /** Whether its memo is that of a fee for capacity in the channel that it went through. */
  public static boolean isFee(PaymentRecord payment) {
    return payment.memo().startsWith(MEMO_START)
        && payment.memo().endsWith(payment.channel().toString());
  }

  private String memoOf(Asset asset, CapacityRequest request) {
    return MEMO_START
        + chains.asset(asset).denomination().format(request.amount().units())
        + " in channel "
        + request.channel();
  }
}
