package io.sluice.api.payment;

import io.sluice.api.ApiMethod;
import io.sluice.api.Request;
import io.sluice.api.Scope;
import io.sluice.protocol.value.PaymentId;

@ApiMethod(
    name = "pay_cancelRefund",
    summary = "Ends a refund that is waiting, so that its amount can be refunded again.",
    scopes = Scope.PAY,
    harmlessTwice = true)
public record CancelRefund(PaymentId paymentId) implements Request<PaymentInfo> {}
