package io.sluice.api.invoice;

import io.sluice.api.ApiMethod;
import io.sluice.api.Request;
import io.sluice.api.Scope;
import io.sluice.api.mapping.Positive;
import io.sluice.api.mapping.Range;
import io.sluice.hub.records.Records;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

@ApiMethod(
    name = "invoice_create",
    summary = "Makes an invoice for someone else to pay.",
    scopes = Scope.INVOICE,
    harmlessTwice = true)
public record CreateInvoice(
    @Positive Amount amount,
    Address assetId,
    @Range(min = 1) @Nullable Long chainId,
    @Range(min = 1) @Nullable Duration expirySeconds,
    @Nullable String memo)
    implements Request<InvoiceInfo> {
  public CreateInvoice(Amount amount, Address assetId) {
    this(amount, assetId, null, null, null);
  }

  public CreateInvoice withChainId(@Nullable Long chainId) {
    return Records.with(this, "chainId", chainId);
  }

  public CreateInvoice withExpirySeconds(@Nullable Duration expirySeconds) {
    return Records.with(this, "expirySeconds", expirySeconds);
  }

  public CreateInvoice withMemo(@Nullable String memo) {
    return Records.with(this, "memo", memo);
  }
}
