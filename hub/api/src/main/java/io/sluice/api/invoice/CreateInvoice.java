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

/**
 * Calls {@code invoice_create}.
 *
 * @param amount none if the payer is to pick it
 * @param reference the order's id, which the payer does not see. A repeat gives the same invoice.
 * @param hold whether a payment waits for {@code invoice_settle} or {@code invoice_cancel}
 * @param holdSeconds for how long at most. It implies {@code hold}.
 * @param returnUrl where its checkout page leads back to
 */
@ApiMethod(
    name = "invoice_create",
    summary = "Makes an invoice for someone else to pay.",
    scopes = Scope.INVOICE,
    harmlessTwice = true)
public record CreateInvoice(
    @Positive @Nullable Amount amount,
    Address assetId,
    @Range(min = 1) @Nullable Long chainId,
    @Range(min = 1) @Nullable Duration expirySeconds,
    @Nullable String memo,
    @Nullable String reference,
    @Nullable Boolean hold,
    @Range(min = 1) @Nullable Duration holdSeconds,
    @Nullable String returnUrl)
    implements Request<InvoiceInfo> {
  public CreateInvoice(@Nullable Amount amount, Address assetId) {
    this(amount, assetId, null, null, null, null, null, null, null);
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

  public CreateInvoice withReference(@Nullable String reference) {
    return Records.with(this, "reference", reference);
  }

  public CreateInvoice withHold(@Nullable Boolean hold) {
    return Records.with(this, "hold", hold);
  }

  public CreateInvoice withHoldSeconds(@Nullable Duration holdSeconds) {
    return Records.with(this, "holdSeconds", holdSeconds);
  }

  public CreateInvoice withReturnUrl(@Nullable String returnUrl) {
    return Records.with(this, "returnUrl", returnUrl);
  }
}
