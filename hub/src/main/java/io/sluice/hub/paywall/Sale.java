package io.sluice.hub.paywall;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.hub.view.Json;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.Secret;
import java.util.Objects;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** One request for a resource that has a price. */
final class Sale {

  private static final int OFFER_SECONDS = 300;
  private static final int MEMO_CHARACTERS = 120;

  private final NodeLink node;
  private final Refunds refunds;
  private final Paywall.Setup setup;
  private final PriceList.Route route;
  private final String method;
  private final String target;
  private final String id = UUID.randomUUID().toString();
  private volatile @Nullable LockHash paid;
  private volatile int uses;

  Sale(
      NodeLink node,
      Refunds refunds,
      Paywall.Setup setup,
      PriceList.Route route,
      String method,
      String target) {
    this.node = node;
    this.refunds = refunds;
    this.setup = setup;
    this.route = route;
    this.method = method;
    this.target = target;
  }

  /** What a 402 says. */
  CompletableFuture<ObjectNode> offer(String url, String why) {
    String memo = method + " " + target.replaceFirst("\\?.*", "");
    return node.call(
            HttpClients.FREE,
            "paywall_offer",
            goods()
                .put("memo", memo.substring(0, Math.min(memo.length(), MEMO_CHARACTERS)))
                .put("expirySeconds", OFFER_SECONDS))
        .thenApply(
            offer -> {
              ObjectNode required = X402.message().put("error", why);
              ObjectNode resource = required.putObject("resource").put("url", url);
              if (!route.description().isEmpty()) {
                resource.put("description", route.description());
              }
              required
                  .putArray("accepts")
                  .addObject()
                  .put("scheme", X402.SCHEME)
                  .put("network", network())
                  .put("amount", route.price().toString())
                  .put("asset", setup.prices().token().toString())
                  .put("payTo", setup.payee().toString())
                  .put("maxTimeoutSeconds", OFFER_SECONDS)
                  .putObject("extra")
                  .put("paymentFlow", "upfront")
                  .put("invoice", offer.path("invoice").asText())
                  .put("ticket", offer.path("ticket").asText());
              return required;
            });
  }

  /** Spends the proof in a header. Only its payload counts: all else in it is the buyer's word. */
  CompletableFuture<Void> redeem(String header) {
    JsonNode proof =
        X402.decode(header).filter(X402::isOfThisVersion).orElse(Json.object()).path("payload");
    Secret preImage;
    Bytes32 ticket;
    try {
      preImage = new Secret(Bytes32.parse(proof.path("preImage").asText()));
      ticket = Bytes32.parse(proof.path("ticket").asText());
    } catch (IllegalArgumentException malformed) {
      return CompletableFuture.failedFuture(
          Reason.INVALID_PROOF.exception(
              X402.SIGNATURE + " is no x402 version 2 payload with a preImage and a ticket"));
    }
    paid = preImage.hash();
    return node.call(
            HttpClients.PAID,
            "paywall_redeem",
            goods()
                .put("preImage", preImage.value().toString())
                .put("ticket", ticket.toString())
                .put("requestId", id))
        .thenAccept(spent -> uses = spent.path("uses").asInt());
  }

  /** How many requests have had the proof, this one too. */
  int uses() {
    return uses;
  }

  /**
   * Lets the buyer use the proof again. It completes after the first try, and goes on if the node
   * is away.
   */
  CompletableFuture<Void> giveBack() {
    return refunds.release(Objects.requireNonNull(paid), id);
  }

  String receipt() {
    return X402.encode(outcome(true).put("amount", route.price().toString()));
  }

  String refusal(String reason) {
    return X402.encode(outcome(false).put("errorReason", reason));
  }

  private ObjectNode outcome(boolean success) {
    return Json.object()
        .put("success", success)
        .put("transaction", Objects.toString(paid, ""))
        .put("network", network());
  }

  private String network() {
    return X402.network(setup.prices().chainId());
  }

  /** The upstream is part of the resource, since one node may stand behind several paywalls. */
  private ObjectNode goods() {
    return Json.object()
        .put("resource", method + " " + setup.base() + target)
        .put("amount", route.price().toString())
        .put("assetId", setup.prices().token().toString())
        .put("chainId", setup.prices().chainId());
  }
}
