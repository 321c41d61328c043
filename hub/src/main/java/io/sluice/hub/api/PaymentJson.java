package io.sluice.hub.api;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.hub.payment.Invoices;
import io.sluice.persistence.history.Payment;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.invoice.InvoiceTerms;
import io.sluice.protocol.invoice.InvoiceText;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Payments and invoices as the API shows them. */
final class PaymentJson {
  private PaymentJson() {}

  static ObjectNode of(Payment payment) {
    Payment.Result result = payment.result();
    ObjectNode json =
        Json.object()
            .put("paymentId", payment.id().value())
            .put("status", Json.word(result.status()))
            .put("amount", payment.amount().toString())
            .put("fee", payment.fee().toString())
            .put("direction", Json.word(payment.direction()))
            .put("kind", Json.word(payment.kind()))
            .put("chainId", payment.chainId())
            .put("assetId", payment.asset().toString())
            .put("channelAddress", payment.channel().toString())
            .put("counterparty", payment.counterparty().toString())
            .put("memo", payment.memo())
            .put("createdAt", payment.createdAt().toString());
    Optional.ofNullable(payment.source())
        .ifPresent(
            source ->
                json.put("fromChainId", source.chainId())
                    .put("fromAssetId", source.asset().toString())
                    .put("fromAmount", source.amount().toString()));
    Optional.ofNullable(payment.lock())
        .ifPresent(lock -> json.put("lockHash", lock.hash().toString()));
    Optional.ofNullable(result.secret())
        .ifPresent(secret -> json.put("preImage", secret.value().toString()));
    Optional.ofNullable(result.transaction())
        .ifPresent(hash -> json.put("transactionHash", hash.toString()));
    return withFailure(json, result.failure());
  }

  static ObjectNode of(Invoices.Issued issued) {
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

  static ObjectNode withFailure(ObjectNode json, @Nullable Failure failure) {
    if (failure != null) {
      ObjectNode why =
          json.putObject("failure")
              .put("reason", failure.reason().name())
              .put("message", failure.detail());
      Optional.ofNullable(failure.node()).ifPresent(node -> why.put("node", node.toString()));
    }
    return json;
  }
}
