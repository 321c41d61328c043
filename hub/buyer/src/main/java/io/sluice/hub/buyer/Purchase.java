package io.sluice.hub.buyer;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.hub.x402.PaymentPayload;
import io.sluice.hub.x402.PaymentProof;
import io.sluice.hub.x402.PaymentRequired;
import io.sluice.hub.x402.PaymentRequirements;
import io.sluice.hub.x402.X402;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.invoice.InvoiceTerms;
import io.sluice.protocol.invoice.InvoiceText;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.PaymentId;
import io.sluice.protocol.value.Secret;
import java.net.http.HttpHeaders;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * One way to pay that a 402 has named, and the id of our payment.
 *
 * @param resource as it came in the 402
 * @param accepted the entry of {@code accepts}, as it came
 * @param requirements what that entry says
 */
record Purchase(
    @Nullable ObjectNode resource,
    ObjectNode accepted,
    PaymentRequirements requirements,
    PaymentId paymentId) {
  /** Empty unless the entry is of our scheme. */
  static Optional<Purchase> of(
      @Nullable ObjectNode resource, ObjectNode accepted, PaymentId paymentId) {
    return PaymentRequirements.in(accepted)
        .map(requirements -> new Purchase(resource, accepted, requirements, paymentId));
  }

  /**
   * The ways to pay that an answer offers in our scheme, in any asset. There are none if the seller
   * says that our proof is still good: such a 402 comes from the service behind the paywall.
   */
  static List<Purchase> offeredIn(int status, HttpHeaders headers) {
    return headers
        .firstValue(X402.REQUIRED)
        .filter(header -> status == X402.PAYMENT_REQUIRED && !ProofState.isSaidToBeGood(headers))
        .flatMap(header -> X402.decode(header, PaymentRequired.class))
        .map(Purchase::offeredIn)
        .orElse(List.of());
  }

  private static List<Purchase> offeredIn(PaymentRequired required) {
    return required.accepts().stream()
        .map(entry -> of(required.resource(), entry, new PaymentId("x402-" + UUID.randomUUID())))
        .flatMap(Optional::stream)
        .toList();
  }

  /** The same purchase under a new payment id, since the first id stays failed for good. */
  Purchase secondTry() {
    return new Purchase(resource, accepted, requirements, new PaymentId(paymentId + "-2"));
  }

  String invoice() {
    return requirements.extra().invoice();
  }

  /**
   * The invoice is what gets paid, so it must ask for what the 402 says. The node checks its
   * signature.
   */
  Amount checkedPrice() {
    InvoiceTerms terms = InvoiceText.parseStored(invoice()).terms();
    if (!terms.hasAmount()
        || !requirements.isIn(terms.asset().ledger().chainId(), terms.asset().token())
        || !requirements.amount().equals(terms.amount().toString())
        || !requirements.payTo().equalsIgnoreCase(terms.payee().toString())) {
      throw Reason.INVALID_INVOICE.exception(
          "the server's invoice is not for the price, asset and payee that it names");
    }
    if (terms.isHold()) {
      throw Reason.INVALID_INVOICE.exception("the server's invoice would let it hold the payment");
    }
    return terms.amount();
  }

  /** The value of the header that shows it is paid. */
  String proofHeader(Secret preImage) {
    PaymentProof proof = new PaymentProof(preImage, requirements.extra().ticket());
    return X402.header(new PaymentPayload(X402.VERSION, resource, accepted, proof));
  }
}
