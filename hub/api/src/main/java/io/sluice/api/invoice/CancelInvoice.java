package io.sluice.api.invoice;

import io.sluice.api.ApiMethod;
import io.sluice.api.Request;
import io.sluice.api.Scope;
import io.sluice.protocol.value.LockHash;

@ApiMethod(
    name = "invoice_cancel",
    summary = "Refuses any payment of an invoice, and gives a held one back.",
    scopes = Scope.INVOICE,
    harmlessTwice = true)
public record CancelInvoice(LockHash lockHash) implements Request<InvoiceInfo> {}
