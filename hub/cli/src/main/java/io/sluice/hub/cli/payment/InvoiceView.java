package io.sluice.hub.cli.payment;

import io.sluice.api.FailureInfo;
import io.sluice.api.invoice.DecodedInvoice;
import io.sluice.api.invoice.InvoiceInfo;
import io.sluice.api.invoice.InvoiceRefunds;
import io.sluice.hub.cli.client.ApiText;
import io.sluice.hub.cli.client.Assets;
import io.sluice.hub.cli.terminal.Table;
import io.sluice.hub.config.Durations;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Invoices as the rows of a table, or one as a list of details. */
final class InvoiceView {
  private static final int SHORT_ID_CHARACTERS = 18;
  private static final String ANY_AMOUNT = "any";

  private InvoiceView() {}

  static Table table(List<InvoiceInfo> invoices, Assets assets) {
    Table table = new Table("INVOICE", "TIME", "STATUS", "AMOUNT", "REFERENCE", "MEMO");
    for (InvoiceInfo invoice : invoices) {
      table.row(
          invoice.lockHash().toString().substring(0, SHORT_ID_CHARACTERS),
          invoice.createdAt().truncatedTo(ChronoUnit.SECONDS).toString(),
          ApiText.of(invoice.status()),
          amountOf(invoice, assets),
          Objects.requireNonNullElse(invoice.reference(), ""),
          invoice.memo());
    }
    return table;
  }

  static Table details(InvoiceInfo invoice, Assets assets) {
    FailureInfo failure = invoice.failure();
    Table table = new Table();
    table.row("Invoice", invoice.lockHash().toString());
    table.row(
        "Status", ApiText.of(invoice.status()) + (failure == null ? "" : ": " + failure.message()));
    table.row("Amount", amountOf(invoice, assets));
    addIfAny(table, "Reference", invoice.reference());
    addIfAny(table, "Memo", invoice.memo());
    addIfAny(table, "Note", invoice.note());
    InvoiceRefunds refunds = invoice.refunds();
    if (refunds != null) {
      table.row(
          "Refunded",
          assets.format(invoice.chainId(), invoice.assetId(), refunds.refundedAmount()));
      table.row(
          "Refundable",
          assets.format(invoice.chainId(), invoice.assetId(), refunds.refundableAmount()));
    }
    table.row("Expires", invoice.expiry().toString());
    addHold(table, invoice.holdSeconds());
    addIfAny(table, "Held until", invoice.heldUntil());
    addIfAny(table, "Checkout", invoice.checkoutUrl());
    if (invoice.status() == InvoiceInfo.Status.OPEN) {
      table.row("Text", invoice.invoice());
    }
    return table;
  }

  static Table details(DecodedInvoice terms, Assets assets) {
    Table table = new Table();
    table.row(terms.reusable() ? "Address" : "Invoice", terms.lockHash().toString());
    table.row("Payee", terms.payee().toString());
    table.row(
        "Amount",
        terms.amount() == null
            ? ANY_AMOUNT
            : assets.format(terms.chainId(), terms.assetId(), terms.amount()));
    table.row(
        "Asset",
        terms.assetId() + (terms.symbol() == null ? ", which this node does not carry" : ""));
    table.row("Chain", Long.toString(terms.chainId()));
    addIfAny(table, "Memo", terms.memo());
    addIfAny(table, terms.expired() ? "Expired" : "Expires", terms.expiry());
    addHold(table, terms.holdSeconds());
    terms.hubs().forEach(hub -> table.row("Hub", hub.toString()));
    return table;
  }

  private static String amountOf(InvoiceInfo invoice, Assets assets) {
    return invoice.amount() == null
        ? ANY_AMOUNT
        : assets.format(invoice.chainId(), invoice.assetId(), invoice.amount());
  }

  private static void addHold(Table table, @Nullable Duration hold) {
    if (hold != null) {
      table.row("Hold", "a payment may stay locked for up to " + Durations.format(hold));
    }
  }

  private static void addIfAny(Table table, String name, @Nullable Object value) {
    if (value != null && !value.toString().isEmpty()) {
      table.row(name, value.toString());
    }
  }
}
