package io.sluice.hub.view;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.hub.json.Json;
import io.sluice.persistence.history.PaymentRow;
import io.sluice.protocol.failure.Failure;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Payments as the API shows them. */
public final class PaymentJson {
  private PaymentJson() {}

  public static ObjectNode of(PaymentRow payment) {
    PaymentRow.Result result = payment.result();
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
    if (payment.kind() == PaymentRow.Kind.TRANSFER && payment.lock() != null) {
      json.put("routingId", payment.lock().routingId())
          .set("meta", Meta.parse(payment.lock().meta()));
    }
    Optional.ofNullable(result.secret())
        .ifPresent(secret -> json.put("preImage", secret.value().toString()));
    Optional.ofNullable(result.transaction())
        .ifPresent(hash -> json.put("transactionHash", hash.toString()));
    return withFailure(json, result.failure());
  }

  public static ObjectNode of(Failure failure) {
    ObjectNode why =
        Json.object().put("reason", failure.reason().name()).put("message", failure.detail());
    return failure.node() == null ? why : why.put("node", failure.node().toString());
  }

  public static ObjectNode withFailure(ObjectNode json, @Nullable Failure failure) {
    return failure == null ? json : json.set("failure", of(failure));
  }
}
