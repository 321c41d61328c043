package io.sluice.hub.methods;

import io.sluice.api.invoice.RefundInvoice;
import io.sluice.api.payment.CancelRefund;
import io.sluice.api.payment.PaymentInfo;
import io.sluice.hub.call.Caller;
import io.sluice.hub.call.WaitLimits;
import io.sluice.hub.chain.Chains;
import io.sluice.hub.payment.Refunds;
import io.sluice.hub.view.PaymentViews;
import java.util.concurrent.CompletableFuture;

/** Refunds. */
public record RefundMethods(Chains chains, Refunds refunds) implements Methods {
  public CompletableFuture<PaymentInfo> refund(RefundInvoice request, Caller caller) {
    return refunds
        .refund(
            Parameters.paymentId(request),
            request.lockHash(),
            request.amount(),
            request.maxFee(),
            caller.spender().orElse(null),
            WaitLimits.of(request))
        .thenApply(refund -> PaymentViews.of(refund, chains));
  }

  public CompletableFuture<PaymentInfo> cancel(CancelRefund request, Caller caller) {
    return refunds
        .cancel(request.paymentId(), caller.spender().orElse(null))
        .thenApply(refund -> PaymentViews.of(refund, chains));
  }
}
