package io.sluice.protocol.payment;

import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.PaymentId;
import java.util.Optional;

/** What the node has stored of its own payments, as far as the rules need it. */
public interface PaymentBook {
  Optional<OpenPayment> open(PaymentId id);

  /** The open payment whose live try this is. */
  Optional<OpenPayment> trying(PaymentId attempt);

  /** Open or ended. */
  Optional<PaymentRecord> sent(PaymentId id);

  /** The one that {@link PaymentRecord#holdsInvoice holds} this invoice. */
  Optional<PaymentRecord> paying(LockHash invoice);

  /** Empty if the token has expired or is revoked. */
  Optional<Budget> budget(String token, long chainId, Address asset);

  /** One of the node's own invoices, for a refund. */
  Optional<RefundRules.Issued> issued(LockHash invoice);

  /** How often the node has lost data. */
  long losses();

  /** What a token may still spend of an asset. */
  record Budget(Charge.Account account, Amount left) {}
}
