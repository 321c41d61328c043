package io.sluice.protocol.payment;

import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.invoice.RefundAddress;
import io.sluice.protocol.invoice.SealedPayment;
import io.sluice.protocol.invoice.SignedInvoice;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.LedgerId;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.Secret;
import io.sluice.protocol.value.TransferId;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * An invoice that the node has issued.
 *
 * @param secret opens its locks. If the invoice has no amount, the payer's replaces the node's own.
 * @param claimants the locks that were given the secret. One that pays alone is kept only until it
 *     has ended.
 * @param into null unless the node pays the invoice itself, to move funds into this channel
 * @param order null unless its maker gave it a reference
 * @param held null unless the stage is {@code HELD}
 * @param cancellation null unless the stage is {@code CANCELLED}
 * @param payer null unless the payer has sealed its payment, or allowed refunds
 */
public record InvoiceState(
    SignedInvoice invoice,
    Secret secret,
    Stage stage,
    List<Claimant> claimants,
    @Nullable ChannelId into,
    @Nullable Order order,
    @Nullable Held held,
    @Nullable Failure cancellation,
    @Nullable Payer payer) {
  public InvoiceState(
      SignedInvoice invoice,
      Secret secret,
      Stage stage,
      List<Claimant> claimants,
      @Nullable ChannelId into) {
    this(invoice, secret, stage, claimants, into, null, null, null, null);
  }

  /** The names are stored. */
  public enum Stage {
    OPEN,
    /** It was open or held in old data, so it may have been paid. It takes no payment. */
    UNKNOWN,
    /** The locks of one payment have the secret, and not all of them have ended. */
    TAKEN,
    PAID,
    /** One of them ended unpaid. The secret may be out, so no other lock may follow. */
    LAPSED,
    /** The locks of one payment cover it, and wait for the node's user. None has the secret. */
    HELD,
    /** Its secret never left, and never will. */
    CANCELLED
  }

  /**
   * The maker's own name for an invoice, which no payer sees.
   *
   * @param life the time to its expiry that was asked for
   */
  public record Order(String reference, Duration life) {
    public static final int MAX_REFERENCE_BYTES = 200;

    public static String checkReference(String reference) {
      if (reference.isBlank()
          || reference.getBytes(StandardCharsets.UTF_8).length > MAX_REFERENCE_BYTES) {
        throw new IllegalArgumentException(
            "a reference has 1 to " + MAX_REFERENCE_BYTES + " bytes, and is not blank");
      }
      if (reference.chars().anyMatch(Character::isISOControl)
          || !StandardCharsets.UTF_8.newEncoder().canEncode(reference)) {
        throw new IllegalArgumentException(
            "a reference must be valid Unicode, with no line break or other control character");
      }
      return reference;
    }
  }

  /**
   * A payment that waits to be settled or cancelled.
   *
   * @param until the block time at which it is given up
   */
  public record Held(List<WaitingParts.Part> locks, boolean inParts, Instant until) {
    boolean has(TransferId lock) {
      return locks.stream().anyMatch(part -> part.id().equals(lock));
    }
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

  public InvoiceState withOrder(@Nullable Order named) {
    return new InvoiceState(
        invoice, secret, stage, claimants, into, named, held, cancellation, payer);
  }

  public @Nullable String reference() {
    return order == null ? null : order.reference();
  }

  /** Why it was cancelled. One that was held, and then not paid, counts as cancelled too. */
  public Optional<Failure> whyCancelled() {
    return stage == Stage.LAPSED && invoice.terms().isHold()
        ? Optional.of(Reason.NOT_SETTLED.because("the held payment was not settled in full"))
        : Optional.ofNullable(cancellation);
  }

  public LockHash hash() {
    return invoice.terms().hash();
  }

  /** That of its locks. It is another than its own only if the invoice has no amount. */
  public LockHash lockHash() {
    return invoice.terms().hasAmount() ? hash() : secret.hash();
  }

  /** Zero until a payer has picked it, if the invoice has none. */
  public Amount amount() {
    Amount picked = payer == null ? null : payer.total();
    return picked == null ? invoice.terms().amount() : picked;
  }

  /** Whether it only records a payment to an address, or a refund that the node has received. */
  public boolean isOfAddress() {
    return payer != null && payer.total() != null && invoice.terms().hasAmount();
  }

  public boolean isRefund() {
    return payer != null && payer.refundOf() != null;
  }

  /** What further refunds may add up to. */
  public Amount refundable() {
    return stage != Stage.PAID || payer == null || payer.refundTo() == null
        ? Amount.ZERO
        : amount().minus(payer.refunding()).minus(payer.refunded());
  }

  /** As it stands if it takes this payment. */
  public InvoiceState paidWith(SealedPayment payment) {
    return with(payment.secret(), Payer.of(payment));
  }

  /** As it stands if it takes a payment with this refund address. */
  public InvoiceState refundableTo(RefundAddress address) {
    return with(secret, Payer.of(address));
  }

  /** Once this refund has started or ended, with this much of it against the invoice. */
  public InvoiceState afterRefund(PaymentRecord refund, Amount share) {
    return with(secret, Objects.requireNonNull(payer).after(refund, share));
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
    return isUndecided() ? at(Stage.UNKNOWN, List.of()) : this;
  }

  /** Whether its secret has not left, and still may. */
  public boolean isUndecided() {
    return stage == Stage.OPEN || stage == Stage.HELD;
  }

  /** Whether it is surely unpaid, so that it may be deleted some time after its expiry. */
  public boolean isUnpaid() {
    return stage == Stage.OPEN || stage == Stage.LAPSED || stage == Stage.CANCELLED;
  }

  /** Why locks with this sum must not get the secret, apart from their time left. */
  Optional<Failure> faultOf(LedgerId ledger, Address token, Amount sum, Instant now) {
    // A hub that learnt the invoice's own hash could otherwise pay it one unit.
    return amount().isZero()
        ? Optional.of(InvoiceRules.UNKNOWN)
        : invoice.faultOf(ledger, token, amount(), sum, now);
  }

  InvoiceState at(Stage next, List<Claimant> by) {
    return new InvoiceState(invoice, secret, next, by, into, order, null, null, payer);
  }

  InvoiceState holding(Held payment) {
    return new InvoiceState(
        invoice, secret, Stage.HELD, List.of(), into, order, payment, null, payer);
  }

  InvoiceState cancelled(Failure why) {
    return new InvoiceState(
        invoice, secret, Stage.CANCELLED, List.of(), into, order, null, why, payer);
  }

  private InvoiceState with(Secret opening, Payer next) {
    return new InvoiceState(
        invoice, opening, stage, claimants, into, order, held, cancellation, next);
  }
}
