package io.sluice.protocol.payment;

import io.sluice.protocol.invoice.SignedInvoice;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.Secret;
import io.sluice.protocol.value.TransferId;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * An invoice that the node has issued.
 *
 * @param claimants the locks that were given the secret. One that pays alone is kept only until it
 *     has ended.
 * @param into null unless the node pays the invoice itself, to move funds into this channel
 */
public record InvoiceState(
    SignedInvoice invoice,
    Secret secret,
    Stage stage,
    List<Claimant> claimants,
    @Nullable ChannelId into) {
  /** The names are stored. */
  public enum Stage {
    OPEN,
    /** It was open in old data, so it may have been paid. It takes no payment. */
    UNKNOWN,
    /** The locks of one payment have the secret, and not all of them have ended. */
    TAKEN,
    PAID,
    /** One of them ended unpaid. The secret may be out, so no other lock may follow. */
    LAPSED
  }

  /**
   * A lock, and the channel that has it.
   *
   * @param share null if the lock pays the invoice alone
   */
  public record Claimant(ChannelId channel, TransferId lock, @Nullable Share share) {
    public Claimant(ChannelId channel, TransferId lock) {
      this(channel, lock, null);
    }

    public PaymentRecord.Status status() {
      return share == null ? PaymentRecord.Status.PENDING : share.status();
    }
  }

  /** What one part brings, and the neighbour that it comes from. */
  public record Share(Address from, Amount amount, PaymentRecord.Status status) {}

  public static InvoiceState open(SignedInvoice invoice, Secret secret) {
    return new InvoiceState(invoice, secret, Stage.OPEN, List.of(), null);
  }

  public static InvoiceState forRebalance(SignedInvoice invoice, Secret secret, ChannelId into) {
    return new InvoiceState(invoice, secret, Stage.OPEN, List.of(), into);
  }

  public LockHash hash() {
    return invoice.terms().hash();
  }

  public Optional<Claimant> claimant(TransferId lock) {
    for (Claimant claimant : claimants) {
      if (claimant.lock().equals(lock)) {
        return Optional.of(claimant);
      }
    }
    return Optional.empty();
  }

  public boolean isInParts() {
    return !claimants.isEmpty() && claimants.get(0).share() != null;
  }

  /** As it stands once the node has found that its data is old. */
  public InvoiceState afterLoss() {
    return stage == Stage.OPEN ? at(Stage.UNKNOWN, List.of()) : this;
  }

  /** Whether it is surely unpaid, so that it may be deleted some time after its expiry. */
  public boolean isUnpaid() {
    return stage == Stage.OPEN || stage == Stage.LAPSED;
  }

  InvoiceState at(Stage next, List<Claimant> by) {
    return new InvoiceState(invoice, secret, next, by, into);
  }
}
