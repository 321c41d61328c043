package io.sluice.hub.methods;

import static java.util.Objects.requireNonNullElse;

import io.sluice.api.payment.GetPayment;
import io.sluice.api.payment.ListPayments;
import io.sluice.api.payment.ListRefunds;
import io.sluice.api.payment.PaymentInfo;
import io.sluice.api.payment.PaymentQuote;
import io.sluice.api.payment.QuotePayment;
import io.sluice.api.payment.SendPayment;
import io.sluice.hub.call.Caller;
import io.sluice.hub.call.WaitLimits;
import io.sluice.hub.chain.Chain;
import io.sluice.hub.chain.Chains;
import io.sluice.hub.channel.ChannelDirectory;
import io.sluice.hub.json.Errors;
import io.sluice.hub.payment.InvoiceOrders;
import io.sluice.hub.payment.InvoiceReader;
import io.sluice.hub.payment.Payments;
import io.sluice.hub.payment.Planner;
import io.sluice.hub.view.Enums;
import io.sluice.hub.view.PaymentViews;
import io.sluice.persistence.history.PaymentFilter;
import io.sluice.persistence.history.SlicedReads;
import io.sluice.persistence.node.ChannelRow;
import io.sluice.protocol.invoice.InvoiceTerms;
import io.sluice.protocol.invoice.SignedInvoice;
import io.sluice.protocol.payment.InvoiceOrder;
import io.sluice.protocol.payment.PayLimits;
import io.sluice.protocol.payment.PaymentPlan;
import io.sluice.protocol.payment.PaymentRecord;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.PaymentId;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Payments, and their routes. */
public record PaymentMethods(
    Chains chains,
    ChannelDirectory directory,
    Planner planner,
    Payments payments,
    SlicedReads slices,
    InvoiceReader reader,
    InvoiceOrders orders)
    implements Methods {
  public CompletableFuture<PaymentInfo> send(SendPayment request, Caller caller) {
    if (request.invoice() != null && request.address() != null) {
      throw Errors.invalid("address", "cannot go with an invoice");
    }
    String invoice = request.invoice() != null ? request.invoice() : request.address();
    String spender = caller.spender().orElse(null);
    Duration patience = WaitLimits.of(request);
    return (invoice == null
            ? payments.pay(directPayment(request), spender, patience)
            : payments.pay(
                Parameters.paymentId(request), orderFor(request, invoice), spender, patience))
        .thenApply(this::show);
  }

  public CompletableFuture<PaymentInfo> get(GetPayment request) {
    return payments.get(request.paymentId()).thenApply(this::show);
  }

  public CompletableFuture<List<PaymentInfo>> list(ListPayments request, Caller caller) {
    PaymentId prefix = request.prefix();
    PaymentFilter filter =
        new PaymentFilter(
            Enums.sameNameOrNull(PaymentRecord.Status.class, request.status()),
            Enums.sameNameOrNull(PaymentRecord.Direction.class, request.direction()),
            Enums.sameNameOrNull(PaymentRecord.Kind.class, request.kind()),
            request.chainId(),
            request.assetId(),
            request.channelAddress(),
            request.from(),
            request.until(),
            prefix == null ? null : prefix.value(),
            Parameters.search(request.search()));
    int limit = Parameters.limit(request.limit());
    return slices
        .onBehalfOf(
            caller.grant().name(),
            filter.search() != null,
            reads -> payments.page(reads, filter, request.after(), limit))
        .thenApply(page -> page.stream().map(this::show).toList());
  }

  public CompletableFuture<List<PaymentInfo>> listRefunds(ListRefunds request, Caller caller) {
    return list(
        new ListPayments()
            .withDirection(PaymentInfo.Direction.RECEIVED)
            .withKind(PaymentInfo.Kind.REFUND)
            .withStatus(PaymentInfo.Status.SUCCEEDED)
            .withAfter(request.after())
            .withLimit(request.limit()),
        caller);
  }

  public CompletableFuture<PaymentQuote> quote(QuotePayment request) {
    SignedInvoice invoice = reader.read(request.invoice());
    PayLimits limits =
        new PayLimits(
            sourceOf(invoice, request.fromChainId(), request.fromAssetId()),
            request.maxFee(),
            request.maxAmount());
    return new PaymentQuotes(chains, directory, planner)
        .of(
            orderFor(invoice, request.amount(), null, limits, /* refundable= */ false).terms(),
            limits);
  }

  private PaymentInfo show(PaymentRecord payment) {
    return PaymentViews.of(payment, chains);
  }

  private InvoiceOrder orderFor(SendPayment request, String text) {
    refuseWithInvoice("channelAddress", request.channelAddress());

    refuseWithInvoice("assetId", request.assetId());
    SignedInvoice invoice = reader.read(text);
    PayLimits limits =
        Parameters.limits(
            sourceOf(invoice, request.fromChainId(), request.fromAssetId()),
            invoice.terms().asset(),
            request.maxFee(),
            request.maxAmount());
    return orderFor(
        invoice,
        request.amount(),
        request.note(),
        limits,
        Boolean.TRUE.equals(request.refundable()));
  }

  private InvoiceOrder orderFor(
      SignedInvoice invoice,
      @Nullable Amount amount,
      @Nullable String note,
      PayLimits limits,
      boolean refundable) {
    if (invoice.terms().hasAmount()) {
      if (amount != null || note != null) {
        throw Errors.invalid(
            amount != null ? "amount" : "note", "cannot go with an invoice that names its amount");
      }
      return orders.fixed(invoice, limits, refundable);
    }
    if (amount == null) {
      throw Errors.invalid("amount", "required, since the payee has left it to the payer");
    }
    return orders.sealed(
        invoice,
        amount,
        note == null ? "" : Errors.parse("note", note, InvoiceTerms::checkMemo),
        limits,
        refundable);
  }

  private PaymentPlan directPayment(SendPayment request) {
    if (request.note() != null || Boolean.TRUE.equals(request.refundable())) {
      throw Errors.invalid(
          request.note() != null ? "note" : "refundable", "needs an invoice or an address");
    }
    ChannelRow channel =
        directory.get(required("invoice or channelAddress", request.channelAddress())).row();
    Asset asset =
        Parameters.asset(chains, channel.chainId(), required("assetId", request.assetId()));
    return planner.direct(
        Parameters.paymentId(request),
        channel.id(),
        asset.token(),
        required("amount", request.amount()));
  }

  /** The asset to pay in, which is the invoice's unless the call names another. */
  private Asset sourceOf(
      SignedInvoice invoice, @Nullable Long fromChainId, @Nullable Address fromAssetId) {
    Asset invoiced = invoice.terms().asset();
    if (fromChainId == null && fromAssetId == null) {
      return invoiced;
    }
    List<Chain> all = chains.all();
    long usual = (all.size() == 1 ? all.get(0).config().ledger() : invoiced.ledger()).chainId();
    long chainId = requireNonNullElse(fromChainId, usual);
    return new Asset(
        chains.get(chainId).config().ledger(), requireNonNullElse(fromAssetId, invoiced.token()));
  }

  private static void refuseWithInvoice(String field, @Nullable Object value) {
    if (value != null) {
      throw Errors.invalid(field, "is for a direct payment, and cannot go with an invoice");
    }
  }

  private static <T> T required(String field, @Nullable T value) {
    if (value == null) {
      throw Errors.invalid(field, "required");
    }
    return value;
  }
}
