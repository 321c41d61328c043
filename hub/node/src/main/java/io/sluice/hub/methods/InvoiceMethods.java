package io.sluice.hub.methods;

import static io.sluice.hub.call.Schema.INTEGER;
import static io.sluice.hub.call.Schema.OBJECT;
import static io.sluice.hub.call.Schema.TEXT;
import static io.sluice.hub.methods.Shapes.ADDRESS;
import static io.sluice.hub.methods.Shapes.AMOUNT;
import static io.sluice.hub.methods.Shapes.NUMBER;
import static io.sluice.hub.methods.Shapes.SECONDS;
import static io.sluice.hub.methods.Shapes.WORD;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.hub.call.Params;
import io.sluice.hub.call.RpcMethod;
import io.sluice.hub.call.Schema;
import io.sluice.hub.call.Scope;
import io.sluice.hub.call.Spec;
import io.sluice.hub.json.Json;
import io.sluice.hub.payment.Invoices;
import io.sluice.protocol.invoice.InvoiceTerms;
import io.sluice.protocol.invoice.InvoiceText;
import io.sluice.protocol.value.LockHash;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Invoices. */
record InvoiceMethods(Api.Backend node) {
  private static final Duration DEFAULT_LIFE = Duration.ofHours(1);
  private static final Schema INVOICE =
      OBJECT
          .with("invoice memo", TEXT)
          .with("lockHash", WORD)
          .with("status", Schema.oneOf(Invoices.Status.values()))
          .with("amount", AMOUNT)
          .with("assetId", ADDRESS)
          .with("chainId", INTEGER)
          .with("expiry", SECONDS)
          .named("Invoice");

  static final List<RpcMethod<InvoiceMethods>> ALL =
      List.of(
          Spec.of("invoice_create", "Makes an invoice for someone else to pay.", Scope.INVOICE)
              .takes(
                  OBJECT
                      .with("amount", AMOUNT)
                      .with("assetId", ADDRESS)
                      .with("chainId? expirySeconds?", NUMBER)
                      .with("memo?", TEXT))
              .gives(INVOICE)
              .by(InvoiceMethods::create),
          Spec.of("invoice_get", "Tells whether an invoice is paid.", Scope.READ, Scope.INVOICE)
              .takes(OBJECT.with("lockHash", WORD))
              .gives(INVOICE)
              .by(InvoiceMethods::get));

  private CompletableFuture<JsonNode> create(Params params) {
    return node.invoices()
        .create(
            node.assetOf(params, node.chainOf(params)),
            Inputs.positive(params, "amount"),
            params.optional("memo", InvoiceTerms::checkMemo).orElse(""),
            Inputs.seconds(params, "expirySeconds", 1).orElse(DEFAULT_LIFE))
        .thenApply(InvoiceMethods::show);
  }

  private CompletableFuture<JsonNode> get(Params params) {
    return node.invoices()
        .get(params.parse("lockHash", LockHash::parse), node.channels())
        .thenApply(InvoiceMethods::show);
  }

  private static JsonNode show(Invoices.Issued issued) {
    InvoiceTerms terms = issued.invoice().terms();
    return Json.object()
        .put("invoice", InvoiceText.format(issued.invoice()))
        .put("lockHash", terms.hash().toString())
        .put("status", Json.word(issued.status()))
        .put("amount", terms.amount().toString())
        .put("assetId", terms.asset().token().toString())
        .put("chainId", terms.asset().ledger().chainId())
        .put("memo", terms.memo())
        .put("expiry", Long.toString(terms.expiry().getEpochSecond()));
  }
}
