package io.sluice.protocol.invoice;

import io.sluice.protocol.crypto.Signature;
import io.sluice.protocol.crypto.Signer;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.LedgerId;
import java.time.Instant;
import java.util.Optional;

/** Terms with their payee's signature. */
public record SignedInvoice(InvoiceTerms terms, Signature signature) {
  public static SignedInvoice sign(InvoiceTerms terms, Signer payee) {
    return new SignedInvoice(terms, payee.sign(terms.digest()));
  }

  /** Why a lock on this ledger must not be answered with the secret, apart from its time left. */
  public Optional<Failure> faultOf(LedgerId ledger, Lock lock, Instant now) {
    if (!terms.asset().equals(new Asset(ledger, lock.asset()))) {
      return Optional.of(
          Reason.INVOICE_NOT_COVERED.because("the invoice asks for another asset or chain"));
    }
    if (terms.amount().exceeds(lock.amount())) {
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
