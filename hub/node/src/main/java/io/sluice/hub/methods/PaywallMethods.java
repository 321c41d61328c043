package io.sluice.hub.methods;

import static io.sluice.hub.call.Schema.BOOLEAN;
import static io.sluice.hub.call.Schema.INTEGER;
import static io.sluice.hub.call.Schema.OBJECT;
import static io.sluice.hub.call.Schema.TEXT;
import static io.sluice.hub.methods.Shapes.ADDRESS;
import static io.sluice.hub.methods.Shapes.AMOUNT;
import static io.sluice.hub.methods.Shapes.NUMBER;
import static io.sluice.hub.methods.Shapes.WORD;
import static java.util.concurrent.CompletableFuture.completedFuture;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.hub.call.Params;
import io.sluice.hub.call.RpcMethod;
import io.sluice.hub.call.Schema;
import io.sluice.hub.call.Scope;
import io.sluice.hub.call.Spec;
import io.sluice.hub.json.Json;
import io.sluice.hub.payment.PaywallProofs;
import io.sluice.protocol.invoice.InvoiceTerms;
import io.sluice.protocol.invoice.InvoiceText;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.PaymentId;
import io.sluice.protocol.value.Secret;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** What a paywall asks of its node. */
record PaywallMethods(Api.Backend node) {
  private static final Duration DEFAULT_LIFE = Duration.ofMinutes(5);
  private static final Schema GOODS =
      OBJECT
          .with("resource", TEXT)
          .with("amount", AMOUNT)
          .with("assetId", ADDRESS)
          .with("chainId?", NUMBER);
  private static final Schema HOLDER = OBJECT.with("lockHash", WORD).with("requestId", TEXT);

  static final List<RpcMethod<PaywallMethods>> ALL =
      List.of(
          Spec.of(
                  "paywall_offer",
                  "Makes an invoice and a ticket for one request, and stores nothing.",
                  Scope.INVOICE)
              .takes(GOODS.with("memo?", TEXT).with("expirySeconds?", NUMBER))
              .gives(OBJECT.with("invoice", TEXT).with("ticket", WORD))
              .by(PaywallMethods::offer),
          Spec.of(
                  "paywall_redeem",
                  "Spends a proof of payment on one request, or lends it.",
                  Scope.INVOICE)
              .takes(
                  GOODS
                      .with("preImage ticket", WORD)
                      .with("requestId", TEXT)
                      .with("lendSeconds?", NUMBER))
              .gives(OBJECT.with("uses", INTEGER).with("last", BOOLEAN))
              .by(PaywallMethods::redeem),
          Spec.of(
                  "paywall_confirm",
                  "Spends a lent proof, once its answer is delivered.",
                  Scope.INVOICE)
              .takes(HOLDER)
              .gives(OBJECT.with("confirmed", BOOLEAN))
              .by(PaywallMethods::confirm),
          Spec.of(
                  "paywall_release",
                  "Lets a proof be used again, after its request has failed.",
                  Scope.INVOICE)
              .takes(
                  HOLDER
                      .with("unused?", BOOLEAN)
                      .with("redirect?", OBJECT.with("resource", TEXT).with("ticket", WORD)))
              .gives(OBJECT.with("released", BOOLEAN))
              .by(PaywallMethods::release));

  private CompletableFuture<JsonNode> offer(Params params) {
    PaywallProofs.Offer offer =
        node.tickets()
            .offer(
                params.string("resource"),
                node.assetOf(params, node.chainOf(params)),
                Inputs.positive(params, "amount"),
                params.optional("memo", InvoiceTerms::checkMemo).orElse(""),
                Inputs.seconds(params, "expirySeconds", 1).orElse(DEFAULT_LIFE));
    return completedFuture(
        Json.object()
            .put("invoice", InvoiceText.format(offer.invoice()))
            .put("ticket", offer.ticket().toString()));
  }

  private CompletableFuture<JsonNode> redeem(Params params) {
    return node.tickets()
        .redeem(
            new PaywallProofs.Proof(
                new Secret(params.bytes32("preImage")), params.bytes32("ticket")),
            params.string("resource"),
            node.assetOf(params, node.chainOf(params)),
            Inputs.positive(params, "amount"),
            requestOf(params),
            Inputs.seconds(params, "lendSeconds", 1).orElse(null))
        .thenApply(use -> Json.object().put("uses", use.uses()).put("last", use.last()));
  }

  private CompletableFuture<JsonNode> confirm(Params params) {
    return node.tickets()
        .confirm(params.parse("lockHash", LockHash::parse), requestOf(params))
        .thenApply(confirmed -> Json.object().put("confirmed", confirmed));
  }

  private CompletableFuture<JsonNode> release(Params params) {
    return node.tickets()
        .giveBack(
            params.parse("lockHash", LockHash::parse),
            requestOf(params),
            params.optionalBool("unused").orElse(false),
            params
                .optionalObject("redirect")
                .map(to -> new PaywallProofs.Redirect(to.string("resource"), to.bytes32("ticket")))
                .orElse(null))
        .thenApply(released -> Json.object().put("released", released));
  }

  private static String requestOf(Params params) {
    return params.parse("requestId", PaymentId::new).value();
  }
}
