package io.sluice.hub.buyer;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.api.payment.PaymentInfo;
import io.sluice.hub.x402.X402;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.invoice.InvoiceTerms;
import io.sluice.protocol.invoice.InvoiceText;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import java.net.http.HttpHeaders;
import java.util.List;
import java.util.Objects;
import java.util.UUID;

/**
 * One way to pay that a 402 has named, and the id of our payment.
 *
 * @param accepted the entry of {@code accepts}, as it came
 */
record Purchase(JsonNode resource, JsonNode accepted, String paymentId) {
  /**
   * Those of our scheme, in any asset. None if the proof is still good: that 402 is the service's.
   */
  static List<Purchase> offeredIn(int status, HttpHeaders headers) {
    return headers
        .firstValue(X402.REQUIRED)
        .filter(header -> status == X402.PAYMENT_REQUIRED && !ProofState.isReturned(headers))
        .flatMap(X402::decode)
        .filter(X402::isOfThisVersion)
        .stream()
        .flatMap(
            required ->
                required
                    .path("accepts")
                    .valueStream()
                    .filter(one -> one.path("scheme").asText().equals(X402.SCHEME))
                    .map(
                        one ->
                            new Purchase(
                                required.path("resource"), one, "x402-" + UUID.randomUUID())))
        .toList();
  }

  boolean isIn(long chainId, Address token) {
    return accepted.path("network").asText().equals(X402.network(chainId))
        && accepted.path("asset").asText().equalsIgnoreCase(token.toString());
  }

  String invoice() {
    return accepted.at("/extra/invoice").asText();
  }

  /** The invoice is what gets paid, so it must ask for what the 402 says. */
  Amount checkedPrice() {
    InvoiceTerms terms = InvoiceText.parse(invoice()).terms();
    if (!isIn(terms.asset().ledger().chainId(), terms.asset().token())
        || !accepted.path("amount").asText().equals(terms.amount().toString())
        || !accepted.path("payTo").asText().equalsIgnoreCase(terms.payee().toString())) {
      throw Reason.INVALID_INVOICE.exception(
          "the server's invoice is not for the price, asset and payee that it names");
    }
    return terms.amount();
  }

  /** The header that shows it is paid. */
  String proof(PaymentInfo payment) {
    ObjectNode message = X402.message();
    if (resource.isObject()) {
      message.set("resource", resource);
    }
    message.set("accepted", accepted);
    message
        .putObject("payload")
        .put("preImage", Objects.requireNonNull(payment.preImage()).value().toString())
        .put("ticket", accepted.at("/extra/ticket").asText());
    return X402.encode(message);
  }
}
