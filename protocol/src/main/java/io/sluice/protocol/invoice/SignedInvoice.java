package io.sluice.protocol.invoice;

import io.sluice.protocol.crypto.Signature;
import io.sluice.protocol.crypto.Signer;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.LedgerId;
import java.time.Instant;
import java.util.Optional;

/** Terms with their payee's signature. */
public record SignedInvoice(InvoiceTerms terms, Signature signature) {
  public static SignedInvoice sign(InvoiceTerms terms, Signer payee) {
    return new SignedInvoice(terms, payee.sign(terms.digest()));
  }

  /**
   * Why locks on this ledger must not be answered with the secret, apart from their time left.
   *
   * @param amount of one lock, or of all the parts of a payment
   */
  public Optional<Failure> faultOf(LedgerId ledger, Address token, Amount amount, Instant now) {
    if (!terms.asset().equals(new Asset(ledger, token))) {
      return Optional.of(
          Reason.INVOICE_NOT_COVERED.because("the invoice asks for another asset or chain"));
    }
    if (terms.amount().exceeds(amount)) {
      return Optional.of(
          Reason.INVOICE_NOT_COVERED.because("the lock is below the invoice's amount"));
    }
    return hasExpired(now) ? Optional.of(expired()) : Optional.empty();
  }

  public boolean hasExpired(Instant now) {
    return now.isAfter(terms.expiry());
  }

  public Failure expired() {
    return Reason.INVOICE_EXPIRED.because("the invoice expired at " + terms.expiry());
  }
}
