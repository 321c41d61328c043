package io.sluice.api.payment;

import io.sluice.api.ApiMethod;
import io.sluice.api.Request;
import io.sluice.api.Scope;
import io.sluice.protocol.value.PaymentId;

@ApiMethod(
    name = "pay_get",
    summary = "Shows a payment.",
    scopes = {Scope.READ, Scope.PAY},
    harmlessTwice = true)
public record GetPayment(PaymentId paymentId) implements Request<PaymentInfo> {}
