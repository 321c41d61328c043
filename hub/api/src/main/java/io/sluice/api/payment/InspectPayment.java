package io.sluice.api.payment;

import io.sluice.api.ApiMethod;
import io.sluice.api.Request;
import io.sluice.api.Scope;
import io.sluice.protocol.value.PaymentId;

@ApiMethod(
    name = "pay_inspect",
    summary = "Shows a payment, and whether the contract has recorded its secret.",
    scopes = Scope.READ,
    harmlessTwice = true)
public record InspectPayment(PaymentId paymentId) implements Request<PaymentInspection> {}
