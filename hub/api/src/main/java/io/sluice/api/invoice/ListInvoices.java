package io.sluice.api.invoice;

import io.sluice.api.ApiMethod;
import io.sluice.api.Request;
import io.sluice.api.Scope;
import io.sluice.api.mapping.Range;
import io.sluice.hub.records.Records;
import io.sluice.protocol.value.LockHash;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Calls {@code invoice_list}.
 *
 * @param search part of a memo or a reference, or the start of a lock hash
 * @param after the lock hash of the last invoice on the page before
 */
@ApiMethod(
    name = "invoice_list",
    summary = "Lists invoices, newest first.",
    scopes = {Scope.READ, Scope.INVOICE},
    harmlessTwice = true)
public record ListInvoices(
    InvoiceInfo.@Nullable Status status,
    @Nullable String reference,
    @Nullable String search,
    @Nullable LockHash after,
    @Range(min = 1, max = Request.MAX_PAGE) @Nullable Integer limit)
    implements Request<List<InvoiceInfo>> {
  public ListInvoices() {
    this(null, null, null, null, null);
  }

  public ListInvoices withStatus(InvoiceInfo.@Nullable Status status) {
    return Records.with(this, "status", status);
  }

  public ListInvoices withReference(@Nullable String reference) {
    return Records.with(this, "reference", reference);
  }

  public ListInvoices withSearch(@Nullable String search) {
    return Records.with(this, "search", search);
  }

  public ListInvoices withAfter(@Nullable LockHash after) {
    return Records.with(this, "after", after);
  }

  public ListInvoices withLimit(@Nullable Integer limit) {
    return Records.with(this, "limit", limit);
  }
}
