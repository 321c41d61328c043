package io.sluice.protocol.invoice;

import io.sluice.protocol.crypto.Signature;
import io.sluice.protocol.crypto.Signer;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.Hashes;
import io.sluice.protocol.value.LedgerId;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.Optional;

/** Terms with their payee's signature. */
public record SignedInvoice(InvoiceTerms terms, Signature signature) {
  private static final byte[] KEY_PURPOSE =
      "Sluice invoice key".getBytes(StandardCharsets.US_ASCII);

  public static SignedInvoice sign(InvoiceTerms terms, Signer payee) {
    return new SignedInvoice(terms, payee.sign(terms.digest()));
  }

  /**
   * Why locks on this ledger must not be answered with the secret, apart from their time left.
   *
   * @param amount of one lock, or of all the parts of a payment
   */
  public Optional<Failure> faultOf(LedgerId ledger, Address token, Amount amount, Instant now) {
    return faultOf(ledger, token, /* due= */ terms.amount(), amount, now);
  }

  /** The same, if this much is due. */
  public Optional<Failure> faultOf(
      LedgerId ledger, Address token, Amount due, Amount sum, Instant now) {
    if (!terms.asset().equals(new Asset(ledger, token))) {
      return Optional.of(
          Reason.INVOICE_NOT_COVERED.because("the invoice asks for another asset or chain"));
    }
    if (due.exceeds(sum)) {
      return Optional.of(
          Reason.INVOICE_NOT_COVERED.because("the lock is below the invoice's amount"));
    }
    return hasExpired(now) ? Optional.of(expired()) : Optional.empty();
  }

  public boolean hasExpired(Instant now) {
    return terms.hasExpired(now);
  }

  /** It follows from the signature, which never travels with a lock. So no hub has it. */
  public Bytes32 key() {
    return keyOf(signature);
  }

  /** Whether the writer of this payment knew the invoice, which has no amount. */
  public boolean isPaidBy(SealedPayment payment) {
    return !terms.hasAmount()
        && payment.target() == SealedPayment.Target.INVOICE
        && payment.asset().equals(terms.asset())
        && AddressKey.isSame(key(), payment.proof());
  }

  static Bytes32 keyOf(Signature signature) {
    return Hashes.sha256(
        ByteBuffer.allocate(KEY_PURPOSE.length + Signature.LENGTH)
            .put(KEY_PURPOSE)
            .put(signature.toBytes())
            .array());
  }

  public Failure expired() {
    return terms.expired();
  }
}
