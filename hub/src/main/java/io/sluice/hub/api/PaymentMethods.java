package io.sluice.hub.api;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.hub.chain.Chain;
import io.sluice.hub.payment.Wish;
import io.sluice.hub.rpc.Params;
import io.sluice.hub.rpc.RpcMethod;
import io.sluice.persistence.history.Payment;
import io.sluice.persistence.node.ChannelRow;
import io.sluice.protocol.invoice.Invoice;
import io.sluice.protocol.invoice.InvoiceTerms;
import io.sluice.protocol.invoice.InvoiceText;
import io.sluice.protocol.route.Advert;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.PaymentId;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Invoices and payments. */
record PaymentMethods(Api.Backend node) {
  private static final Duration DEFAULT_INVOICE_LIFE = Duration.ofHours(1);
  private static final Duration DEFAULT_WAIT = Duration.ofSeconds(60);

  List<RpcMethod> all() {
    return List.of(
        new RpcMethod("invoice_create", this::createInvoice),
        new RpcMethod(
            "invoice_get",
            params ->
                node.invoices()
                    .get(params.parse("lockHash", LockHash::parse), node.channels())
                    .thenApply(PaymentJson::of)),
        new RpcMethod("pay_send", this::send),
        new RpcMethod(
            "pay_get",
            params ->
                node.payments()
                    .get(params.parse("paymentId", PaymentId::new))
                    .thenApply(PaymentJson::of)),
        new RpcMethod("pay_list", this::list),
        new RpcMethod("pay_quote", this::quote),
        new RpcMethod(
            "advert_list",
            params ->
                node.gossip()
                    .adverts()
                    .thenApply(
                        adverts ->
                            Json.array(
                                adverts.stream()
                                    .sorted(Comparator.comparing(Advert::hub))
                                    .map(RouteJson::of)))));
  }

  private CompletableFuture<JsonNode> createInvoice(Params params) {
    return node.invoices()
        .create(
            node.assetOf(params, node.chainOf(params)),
            Inputs.positive(params, "amount"),
            params.optional("memo", InvoiceTerms::checkMemo).orElse(""),
            Inputs.seconds(params, "expirySeconds", 1).orElse(DEFAULT_INVOICE_LIFE))
        .thenApply(PaymentJson::of);
  }

  private CompletableFuture<JsonNode> send(Params params) {
    Duration wait = Inputs.seconds(params, "waitSeconds", 0).orElse(DEFAULT_WAIT);
    if (!params.has("invoice") && !params.has("channelAddress")) {
      throw params.invalid("invoice|channelAddress", "required");
    }
    return (params.has("invoice") ? payInvoice(params) : payDirectly(params))
        .thenCompose(payment -> node.payments().await(payment, wait))
        .thenApply(PaymentJson::of);
  }

  private CompletableFuture<Payment> payInvoice(Params params) {
    for (String direct : List.of("channelAddress", "amount", "assetId")) {
      if (params.has(direct)) {
        throw params.invalid(direct, "is for a direct payment, and cannot go with an invoice");
      }
    }
    PaymentId id = Inputs.paymentId(params);
    Invoice invoice = InvoiceText.parse(params.string("invoice"));
    Wish.Limits limits = Inputs.limits(params, sourceOf(params, invoice), invoice.terms().asset());
    return node.payments()
        .payInvoice(id, invoice, () -> node.planner().invoice(id, invoice, limits));
  }

  /** It sets no limit unless asked to, so that it can show any price. */
  private CompletableFuture<JsonNode> quote(Params params) {
    Invoice invoice = InvoiceText.parse(params.string("invoice"));
    Wish.Limits limits =
        new Wish.Limits(
            sourceOf(params, invoice),
            params.optionalAmount("maxFee").orElse(null),
            params.optionalAmount("maxAmount").orElse(Amount.MAX));
    return node.planner().quote(invoice, limits).thenApply(RouteJson::of);
  }

  /** The asset to pay in, which is the invoice's unless the call names another. */
  private Asset sourceOf(Params params, Invoice invoice) {
    Asset invoiced = invoice.terms().asset();
    if (!params.has("fromChainId") && !params.has("fromAssetId")) {
      return invoiced;
    }
    List<Chain> all = node.services().chains().all();
    long usual =
        all.size() == 1 ? all.get(0).config().ledger().chainId() : invoiced.ledger().chainId();
    long chainId = params.optionalNumber("fromChainId", 1, Long.MAX_VALUE).orElse(usual);
    return new Asset(
        node.services().chains().get(chainId).config().ledger(),
        params.optionalAddress("fromAssetId").orElse(invoiced.token()));
  }

  private CompletableFuture<Payment> payDirectly(Params params) {
    ChannelRow channel = node.channels().directory().get(params.channelId("channelAddress")).row();
    Address asset = node.assetOf(params, node.services().chains().get(channel.chainId())).token();
    return node.payments()
        .start(
            node.planner()
                .direct(
                    Inputs.paymentId(params),
                    channel.id(),
                    asset,
                    Inputs.positive(params, "amount")));
  }

  private CompletableFuture<JsonNode> list(Params params) {
    return node.payments()
        .page(
            Inputs.choice(params, "status", Payment.Status.values()).orElse(null),
            Inputs.choice(params, "direction", Payment.Direction.values()).orElse(null),
            params.optional("after", PaymentId::new).orElse(null),
            Inputs.limit(params))
        .thenApply(payments -> Json.array(payments.stream().map(PaymentJson::of)));
  }
}
