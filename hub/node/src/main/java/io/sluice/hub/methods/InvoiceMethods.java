package io.sluice.hub.methods;

import static java.util.Objects.requireNonNullElse;

import io.sluice.api.invoice.CreateInvoice;
import io.sluice.api.invoice.GetInvoice;
import io.sluice.api.invoice.InvoiceInfo;
import io.sluice.hub.chain.Chains;
import io.sluice.hub.channel.Channels;
import io.sluice.hub.channel.UnpaidLocks;
import io.sluice.hub.payment.Invoices;
import io.sluice.hub.view.Enums;
import io.sluice.protocol.invoice.InvoiceTerms;
import io.sluice.protocol.invoice.InvoiceText;
import io.sluice.protocol.value.Asset;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;

/** Invoices. */
public record InvoiceMethods(Chains chains, Invoices invoices, Channels channels, UnpaidLocks trust)
    implements Methods {
  private static final Duration DEFAULT_LIFE = Duration.ofHours(1);

  public CompletableFuture<InvoiceInfo> create(CreateInvoice request) {
    Asset asset = Parameters.asset(chains, request.chainId(), request.assetId());
    trust.requireReceivable(asset, request.amount());
    return invoices
        .create(
            asset,
            request.amount(),
            Parameters.memo(request.memo()),
            requireNonNullElse(request.expirySeconds(), DEFAULT_LIFE))
        .thenApply(InvoiceMethods::show);
  }

  public CompletableFuture<InvoiceInfo> get(GetInvoice request) {
    return invoices.get(request.lockHash(), channels).thenApply(InvoiceMethods::show);
  }

  private static InvoiceInfo show(Invoices.Issued issued) {
    InvoiceTerms terms = issued.invoice().terms();
    return new InvoiceInfo(
        InvoiceText.format(issued.invoice()),
        terms.hash(),
        Enums.sameName(InvoiceInfo.Status.class, issued.status()),
        terms.amount(),
        terms.asset().token(),
        terms.asset().ledger().chainId(),
        terms.memo(),
        terms.expiry());
  }
}
