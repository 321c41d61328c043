package io.sluice.hub.buyer;

import io.sluice.api.channel.ChannelInfo;
import io.sluice.api.channel.ChannelSummary;
import io.sluice.api.channel.DepositToChannel;
import io.sluice.api.channel.GetChannel;
import io.sluice.api.channel.ListChannels;
import io.sluice.api.channel.OpenChannel;
import io.sluice.api.node.GetNodeInfo;
import io.sluice.api.payment.PaymentQuote;
import io.sluice.api.payment.QuotePayment;
import io.sluice.hub.client.ApiClient;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.wire.bus.PeerAddress;
import java.util.List;
import java.util.Objects;
import java.util.Optional;

/** Tops up or opens a channel when none can carry a payment, if the buyer's limits allow that. */
final class TopUps {
  private final ApiClient node;
  private final PurchaseLimits limits;

  TopUps(ApiClient node, PurchaseLimits limits) {
    this.node = node;
    this.limits = limits;
  }

  /**
   * Funds a channel after a payment has failed, and returns whether another try may succeed. One
   * request runs it at a time, so that requests which fall short together share one deposit.
   */
  synchronized boolean fundAfter(Reason failure, String invoice, Amount price, Amount maxFee) {
    Amount topUp = limits.topUp();
    if (topUp == null || (failure != Reason.INSUFFICIENT_FUNDS && failure != Reason.NO_ROUTE)) {
      return false;
    }
    Optional<PaymentQuote> route = quote(invoice, maxFee);
    ChannelInfo channel =
        route
            .map(found -> node.call(new GetChannel(found.channelAddress())))
            .orElseGet(this::channelWithHub);
    // A quote has several parts only if their channels can carry them.
    Amount needed = route.map(found -> found.route().get(0).amount()).orElse(price);
    Address self = node.call(new GetNodeInfo()).address();
    if (needed.exceeds(channel.spendable(self, limits.token()))) {
      node.call(new DepositToChannel(channel.channelAddress(), limits.token()).withAmount(topUp));
    }
    return true;
  }

  /** Empty if there is no route, and the buyer may open a channel. */
  private Optional<PaymentQuote> quote(String invoice, Amount maxFee) {
    try {
      return Optional.of(node.call(new QuotePayment(invoice).withMaxFee(maxFee)));
    } catch (RefusedException e) {
      if (e.reason() == Reason.NO_ROUTE && limits.hub() != null) {
        return Optional.empty();
      }
      throw e;
    }
  }

  /**
   * Finds or opens a channel with the hub that the buyer named. The invoice's hubs do not count: a
   * seller must not choose who holds the buyer's funds.
   */
  private ChannelInfo channelWithHub() {
    PeerAddress hub = Objects.requireNonNull(limits.hub());
    List<ChannelSummary> open =
        node.call(
                new ListChannels()
                    .withPrefix(hub.node().toString())
                    .withStatus(ChannelInfo.Status.OPEN)
                    .withChainId(limits.chainId()))
            .channels();
    return open.isEmpty()
        ? node.call(new OpenChannel(hub.toString()).withChainId(limits.chainId()))
        : node.call(new GetChannel(open.get(0).channelAddress()));
  }
}
