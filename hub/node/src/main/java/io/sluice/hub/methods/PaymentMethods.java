package io.sluice.hub.methods;

import static io.sluice.hub.call.Schema.OBJECT;
import static io.sluice.hub.call.Schema.TEXT;
import static io.sluice.hub.methods.Shapes.ADDRESS;
import static io.sluice.hub.methods.Shapes.AMOUNT;
import static io.sluice.hub.methods.Shapes.NUMBER;
import static io.sluice.hub.methods.Shapes.PAYMENT;
import static io.sluice.hub.methods.Shapes.TIME;
import static io.sluice.hub.methods.Shapes.WORD;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.hub.call.Params;
import io.sluice.hub.call.RpcMethod;
import io.sluice.hub.call.Schema;
import io.sluice.hub.call.Scope;
import io.sluice.hub.call.Spec;
import io.sluice.hub.chain.Chain;
import io.sluice.hub.json.Json;
import io.sluice.hub.payment.RouteRequest;
import io.sluice.hub.view.PaymentJson;
import io.sluice.persistence.history.PaymentFilter;
import io.sluice.persistence.history.PaymentRow;
import io.sluice.persistence.node.ChannelRow;
import io.sluice.protocol.invoice.InvoiceText;
import io.sluice.protocol.invoice.SignedInvoice;
import io.sluice.protocol.route.Advert;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.PaymentId;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Payments, and their routes. */
record PaymentMethods(Api.Backend node) {

  private static final Duration DEFAULT_WAIT = Duration.ofSeconds(60);
  private static final Schema LIMITS =
      OBJECT
          .with("maxFee? maxAmount?", AMOUNT)
          .with("fromChainId?", NUMBER)
          .with("fromAssetId?", ADDRESS);
  private static final Schema FILTER =
      OBJECT
          .with("status?", Schema.oneOf(PaymentRow.Status.values()))
          .with("direction?", Schema.oneOf(PaymentRow.Direction.values()))
          .with("kind?", Schema.oneOf(PaymentRow.Kind.values()))
          .with("channelAddress?", WORD)
          .with("assetId?", ADDRESS)
          .with("from? until?", TIME)
          .with("prefix? after?", TEXT)
          .with("chainId? limit?", NUMBER);

  static final List<RpcMethod<PaymentMethods>> ALL =
      List.of(
          Spec.of(
                  "pay_send",
                  "Pays an invoice, or the other party of a channel directly.",
                  Scope.PAY)
              .takes(
                  LIMITS
                      .with("invoice? paymentId?", TEXT)
                      .with("channelAddress?", WORD)
                      .with("assetId?", ADDRESS)
                      .with("amount?", AMOUNT)
                      .with("waitSeconds?", NUMBER))
              .gives(PAYMENT)
              .by(PaymentMethods::send),
          Spec.of("pay_get", "Shows a payment.", Scope.READ, Scope.PAY)
              .takes(OBJECT.with("paymentId", TEXT))
              .gives(PAYMENT)
              .by(
                  (it, params) ->
                      it.node
                          .payments()
                          .get(params.parse("paymentId", PaymentId::new))
                          .thenApply(PaymentJson::of)),
          Spec.of("pay_list", "Lists payments, newest first.", Scope.READ)
              .takes(FILTER)
              .gives(PAYMENT.list())
              .by(PaymentMethods::list),
          Spec.of("pay_quote", "Shows the route and fees for an invoice.", Scope.READ, Scope.PAY)
              .takes(LIMITS.with("invoice", TEXT))
              .gives(RouteJson.ROUTE)
              .by(PaymentMethods::quote),
          Spec.of("advert_list", "Lists what the hubs have announced.", Scope.READ)
              .gives(RouteJson.ADVERT.list())
              .by(PaymentMethods::adverts));

  private CompletableFuture<JsonNode> send(Params params) {
    Duration wait = Inputs.seconds(params, "waitSeconds", 0).orElse(DEFAULT_WAIT);
    if (!params.has("invoice") && !params.has("channelAddress")) {
      throw params.invalid("invoice|channelAddress", "required");
    }
    return (params.has("invoice") ? payInvoice(params) : payDirectly(params))
        .thenCompose(payment -> node.payments().await(payment, wait))
        .thenApply(PaymentJson::of);
  }

  private CompletableFuture<PaymentRow> payInvoice(Params params) {
    for (String direct : List.of("channelAddress", "amount", "assetId")) {
      if (params.has(direct)) {
        throw params.invalid(direct, "is for a direct payment, and cannot go with an invoice");
      }
    }
    PaymentId id = Inputs.paymentId(params);
    SignedInvoice invoice = InvoiceText.parse(params.string("invoice"));
    RouteRequest.Limits limits =
        Inputs.limits(params, sourceOf(params, invoice), invoice.terms().asset());
    return node.payments()
        .payInvoice(
            id,
            invoice,
            () -> node.planner().invoice(id, invoice, limits),
            params.call().spender().orElse(null));
  }

  /** It sets no limit unless asked to, so that it can show any price. */
  private CompletableFuture<JsonNode> quote(Params params) {
    SignedInvoice invoice = InvoiceText.parse(params.string("invoice"));
    RouteRequest.Limits limits =
        new RouteRequest.Limits(
            sourceOf(params, invoice),
            params.optionalAmount("maxFee").orElse(null),
            params.optionalAmount("maxAmount").orElse(Amount.MAX));
    return node.planner().quote(invoice, limits).thenApply(RouteJson::of);
  }

  /** The asset to pay in, which is the invoice's unless the call names another. */
  private Asset sourceOf(Params params, SignedInvoice invoice) {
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

  private CompletableFuture<PaymentRow> payDirectly(Params params) {
    ChannelRow channel = node.channels().directory().get(params.channelId("channelAddress")).row();
    Address asset = node.assetOf(params, node.services().chains().get(channel.chainId())).token();
    return node.payments()
        .start(
            node.planner()
                .direct(
                    Inputs.paymentId(params),
                    channel.id(),
                    asset,
                    Inputs.positive(params, "amount")),
            params.call().spender().orElse(null));
  }

  private CompletableFuture<JsonNode> list(Params params) {
    return node.payments()
        .page(
            new PaymentFilter(
                Inputs.choice(params, "status", PaymentRow.Status.values()).orElse(null),
                Inputs.choice(params, "direction", PaymentRow.Direction.values()).orElse(null),
                Inputs.choice(params, "kind", PaymentRow.Kind.values()).orElse(null),
                params.optionalNumber("chainId", 1, Long.MAX_VALUE).orElse(null),
                params.optionalAddress("assetId").orElse(null),
                params.optionalChannelId("channelAddress").orElse(null),
                Inputs.time(params, "from").orElse(null),
                Inputs.time(params, "until").orElse(null),
                params.optional("prefix", PaymentId::new).map(PaymentId::value).orElse(null)),
            params.optional("after", PaymentId::new).orElse(null),
            Inputs.limit(params))
        .thenApply(payments -> Json.array(payments.stream().map(PaymentJson::of)));
  }

  private CompletableFuture<JsonNode> adverts(Params unused) {
    return node.gossip()
        .adverts()
        .thenApply(
            adverts ->
                Json.array(
                    adverts.stream().sorted(Comparator.comparing(Advert::hub)).map(RouteJson::of)));
  }
}
