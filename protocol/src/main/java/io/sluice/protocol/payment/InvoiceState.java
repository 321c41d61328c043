package io.sluice.protocol.payment;

import io.sluice.protocol.invoice.SignedInvoice;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.Secret;
import io.sluice.protocol.value.TransferId;
import org.jspecify.annotations.Nullable;

/**
 * An invoice that the node has issued.
 *
 * @param claimant the one lock that was given the secret, until that has ended
 */
public record InvoiceState(
    SignedInvoice invoice, Secret secret, Stage stage, @Nullable Claimant claimant) {
  /** The names are stored. */
  public enum Stage {
    OPEN,
    /** It was open in old data, so it may have been paid. It takes no payment. */
    UNKNOWN,
    /** A lock has the secret, and has yet to end. */
    TAKEN,
    PAID,
    /** That lock ended unpaid. The secret may be out, so no other lock may follow. */
    LAPSED
  }

  /** A lock, and the channel that has it. */
  public record Claimant(ChannelId channel, TransferId lock) {}

  public static InvoiceState open(SignedInvoice invoice, Secret secret) {
    return new InvoiceState(invoice, secret, Stage.OPEN, null);
  }

  public LockHash hash() {
    return invoice.terms().hash();
  }

  /** As it stands once the node has found that its data is old. */
  public InvoiceState afterLoss() {
    return stage == Stage.OPEN ? at(Stage.UNKNOWN, null) : this;
  }

  /** Whether it is surely unpaid, so that it may be deleted some time after its expiry. */
  public boolean isUnpaid() {
    return stage == Stage.OPEN || stage == Stage.LAPSED;
  }

  InvoiceState at(Stage next, @Nullable Claimant by) {
    return new InvoiceState(invoice, secret, next, by);
  }
}
