package io.sluice.api.invoice;

import io.sluice.api.ApiMethod;
import io.sluice.api.Request;
import io.sluice.api.Scope;
import io.sluice.protocol.value.LockHash;

@ApiMethod(
    name = "invoice_settle",
    summary = "Takes the payment that an invoice holds.",
    scopes = Scope.INVOICE,
    harmlessTwice = true)
public record SettleInvoice(LockHash lockHash) implements Request<InvoiceInfo> {}
