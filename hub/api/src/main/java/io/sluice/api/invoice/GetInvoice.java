package io.sluice.api.invoice;

import io.sluice.api.ApiMethod;
import io.sluice.api.Request;
import io.sluice.api.Scope;
import io.sluice.protocol.value.LockHash;

@ApiMethod(
    name = "invoice_get",
    summary = "Tells whether an invoice is paid.",
    scopes = {Scope.READ, Scope.INVOICE},
    harmlessTwice = true)
public record GetInvoice(LockHash lockHash) implements Request<InvoiceInfo> {}
