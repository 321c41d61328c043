package io.sluice.hub.methods;

import io.sluice.api.payment.PaymentInfo;
import io.sluice.api.payment.RebalanceChannels;
import io.sluice.hub.call.WaitLimits;
import io.sluice.hub.chain.Chains;
import io.sluice.hub.payment.Rebalancer;
import io.sluice.hub.view.PaymentViews;
import java.util.concurrent.CompletableFuture;

/** Moving the node's own funds between its channels. */
public record RebalanceMethods(Chains chains, Rebalancer rebalancer) implements Methods {
  public CompletableFuture<PaymentInfo> rebalance(RebalanceChannels request) {
    Rebalancer.Circle circle =
        new Rebalancer.Circle(
            request.fromChannelAddress(),
            request.toChannelAddress(),
            request.assetId(),
            request.amount(),
            request.maxFee());
    return rebalancer
        .run(Parameters.paymentId(request), circle, WaitLimits.of(request))
        .thenApply(payment -> PaymentViews.of(payment, chains));
  }
}
