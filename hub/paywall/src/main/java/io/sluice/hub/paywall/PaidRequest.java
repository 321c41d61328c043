package io.sluice.hub.paywall;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.hub.json.Json;
import io.sluice.hub.x402.Redirects;
import io.sluice.hub.x402.X402;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.Secret;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.eclipse.jetty.http.HttpStatus;
import org.jspecify.annotations.Nullable;

/** One request for a resource that has a price. */
final class PaidRequest {

  private static final int OFFER_SECONDS = 300;
  private static final int MEMO_CHARACTERS = 120;

  private final NodeLink node;
  private final LentProofs loans;
  private final Paywall.Setup setup;
  private final PriceList.Route route;
  private final String method;
  private final String target;
  private volatile @Nullable LockHash paid;
  private volatile Bytes32 ticket = Bytes32.ZERO;

  PaidRequest(
      NodeLink node,
      LentProofs loans,
      Paywall.Setup setup,
      PriceList.Route route,
      String method,
      String target) {
    this.node = node;
    this.loans = loans;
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
            goods(resourceOf(method, target))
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

  /** Borrows the proof in a header. Only its payload counts: all else in it is the buyer's word. */
  CompletableFuture<LentProofs.Loan> borrow(String header) {
    JsonNode proof =
        X402.decode(header).filter(X402::isOfThisVersion).orElse(Json.object()).path("payload");
    Secret preImage;
    try {
      preImage = new Secret(Bytes32.parse(proof.path("preImage").asText()));
      ticket = Bytes32.parse(proof.path("ticket").asText());
    } catch (IllegalArgumentException malformed) {
      return CompletableFuture.failedFuture(
          Reason.INVALID_PROOF.exception(
              X402.SIGNATURE + " is no x402 version 2 payload with a preImage and a ticket"));
    }
    paid = preImage.hash();
    return borrow(preImage, resourceOf(method, target))
        .exceptionallyCompose(
            error ->
                RefusedException.in(error)
                        .filter(known -> known.reason() == Reason.INVALID_PROOF)
                        .isPresent()
                    // What 0.1.0 sold has this name, and a proof does not expire.
                    ? borrow(preImage, method + " " + setup.upstream() + target)
                    : CompletableFuture.failedFuture(error));
  }

  private CompletableFuture<LentProofs.Loan> borrow(Secret preImage, String resource) {
    return loans.borrow(
        preImage.hash(),
        goods(resource)
            .put("preImage", preImage.value().toString())
            .put("ticket", ticket.toString()));
  }

  boolean isCharged(int status) {
    return HttpStatus.isSuccess(status) || setup.alsoCharged().contains(status);
  }

  /**
   * What tells the node that the proof is good for the target of a redirect too, since a client
   * that follows it sends the same proof. Empty for any other answer.
   */
  ObjectNode redirectIn(int status, @Nullable String location) {
    ObjectNode details = Json.object();
    Optional<String> nextMethod = Redirects.methodAfter(status, method);
    if (nextMethod.isPresent() && location != null) {
      Redirects.targetOf(location, target)
          .ifPresent(
              next ->
                  details
                      .putObject("redirect")
                      .put("resource", resourceOf(nextMethod.get(), next))
                      .put("ticket", ticket.toString()));
    }
    return details;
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

  /**
   * It names no host, so a proof outlives a move of the service or the paywall. Another paywall of
   * the same node takes it too, but only if it covers the price there.
   */
  private static String resourceOf(String method, String target) {
    return "paywall " + method + " " + target;
  }

  private ObjectNode goods(String resource) {
    return Json.object()
        .put("resource", resource)
        .put("amount", route.price().toString())
        .put("assetId", setup.prices().token().toString())
        .put("chainId", setup.prices().chainId());
  }
}
