package io.sluice.api.invoice;

import io.sluice.api.ApiMethod;
import io.sluice.api.Request;
import io.sluice.api.Scope;

@ApiMethod(
    name = "invoice_decode",
    summary = "Checks anyone's invoice, and gives its terms.",
    scopes = {Scope.READ, Scope.INVOICE, Scope.PAY},
    harmlessTwice = true)
public record DecodeInvoice(String invoice) implements Request<DecodedInvoice> {}
