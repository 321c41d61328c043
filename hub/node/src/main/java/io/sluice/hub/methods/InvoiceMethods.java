package io.sluice.hub.methods;

import static java.util.Objects.requireNonNullElse;

import io.sluice.api.invoice.CancelInvoice;
import io.sluice.api.invoice.CreateInvoice;
import io.sluice.api.invoice.DecodeInvoice;
import io.sluice.api.invoice.DecodedInvoice;
import io.sluice.api.invoice.GetInvoice;
import io.sluice.api.invoice.InvoiceInfo;
import io.sluice.api.invoice.ListInvoices;
import io.sluice.api.invoice.SettleInvoice;
import io.sluice.hub.call.Caller;
import io.sluice.hub.chain.Chain;
import io.sluice.hub.chain.Chains;
import io.sluice.hub.channel.LocalNode;
import io.sluice.hub.checkout.Checkouts;
import io.sluice.hub.config.AssetConfig;
import io.sluice.hub.config.ChainConfig;
import io.sluice.hub.json.Errors;
import io.sluice.hub.payment.InvoiceReader;
import io.sluice.hub.payment.Invoices;
import io.sluice.hub.payment.Orders;
import io.sluice.hub.view.Enums;
import io.sluice.hub.view.InvoiceViews;
import io.sluice.persistence.history.SlicedReads;
import io.sluice.protocol.invoice.SignedInvoice;
import io.sluice.protocol.payment.InvoiceState;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Invoices. */
public record InvoiceMethods(
    LocalNode local,
    Chains chains,
    Orders orders,
    SlicedReads slices,
    InvoiceReader reader,
    Checkouts checkouts)
    implements Methods {
  private static final Duration DEFAULT_LIFE = Duration.ofHours(1);

  public CompletableFuture<InvoiceInfo> create(CreateInvoice request) {
    String returnUrl = returnUrl(request.returnUrl());
    return orders
        .create(
            new Orders.Terms(
                Parameters.asset(chains, request.chainId(), request.assetId()),
                requireNonNullElse(request.amount(), Amount.ZERO),
                Parameters.memo(request.memo()),
                requireNonNullElse(request.expirySeconds(), DEFAULT_LIFE),
                holdOf(request),
                reference(request.reference())))
        .thenApply(this::show)
        .thenCompose(
            made ->
                returnUrl == null
                    ? CompletableFuture.completedFuture(made)
                    : checkouts
                        .setReturnUrl(made.lockHash(), made.expiry(), returnUrl)
                        .thenApply(stored -> made));
  }

  public CompletableFuture<InvoiceInfo> get(GetInvoice request) {
    return orders.invoices().get(request.lockHash(), orders.channels()).thenApply(this::show);
  }

  public CompletableFuture<List<InvoiceInfo>> list(ListInvoices request, Caller caller) {
    // A reference is found through the index, and must not wait for its token's long searches.
    return request.reference() != null
        ? page(request, slices)
        : slices.onBehalfOf(
            caller.grant().name(), request.search() != null, reads -> page(request, reads));
  }

  private CompletableFuture<List<InvoiceInfo>> page(ListInvoices request, SlicedReads reads) {
    return orders
        .page(
            reads,
            Enums.sameNameOrNull(Invoices.Status.class, request.status()),
            reference(request.reference()),
            Parameters.search(request.search()),
            request.after(),
            Parameters.limit(request.limit()))
        .thenApply(page -> page.stream().map(this::show).toList());
  }

  public CompletableFuture<InvoiceInfo> cancel(CancelInvoice request) {
    return orders.cancel(request.lockHash()).thenApply(this::show);
  }

  public CompletableFuture<InvoiceInfo> settle(SettleInvoice request) {
    return orders.settle(request.lockHash()).thenApply(this::show);
  }

  public CompletableFuture<DecodedInvoice> decode(DecodeInvoice request) {
    SignedInvoice invoice = reader.read(request.invoice());
    Asset asset = invoice.terms().asset();
    Optional<ChainConfig> chain =
        chains.all().stream()
            .map(Chain::config)
            .filter(config -> config.ledger().equals(asset.ledger()))
            .findFirst();
    return CompletableFuture.completedFuture(
        InvoiceViews.decoded(
            invoice,
            chain.stream()
                .flatMap(config -> config.assets().stream())
                .filter(carried -> carried.token().equals(asset.token()))
                .map(AssetConfig::denomination)
                .findFirst()
                .orElse(null),
            chain.isPresent() ? chains.likelyNow(asset.ledger(), local.now()) : local.now()));
  }

  private InvoiceInfo show(Invoices.Issued issued) {
    return InvoiceViews.of(
        issued.state(),
        Enums.sameName(InvoiceInfo.Status.class, issued.status()),
        checkouts.urlOf(issued.state().hash()));
  }

  private @Nullable String returnUrl(@Nullable String given) {
    if (given != null && !checkouts.isOn()) {
      throw Errors.invalid("returnUrl", "the node has no checkout page: set checkout.listen");
    }
    return given == null ? null : Errors.parse("returnUrl", given, WebUrls::check);
  }

  /** Zero for none, and null for the usual time. */
  private static @Nullable Duration holdOf(CreateInvoice request) {
    Duration seconds = request.holdSeconds();
    if (seconds != null && Boolean.FALSE.equals(request.hold())) {
      throw Errors.invalid("holdSeconds", "cannot go with a hold of false");
    }
    return seconds != null || Boolean.TRUE.equals(request.hold()) ? seconds : Duration.ZERO;
  }

  private static @Nullable String reference(@Nullable String given) {
    return given == null
        ? null
        : Errors.parse("reference", given, InvoiceState.Order::checkReference);
  }
}
