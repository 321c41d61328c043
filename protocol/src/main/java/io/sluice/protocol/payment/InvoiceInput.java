package io.sluice.protocol.payment;

import io.sluice.protocol.chain.ChainView;
import io.sluice.protocol.chain.Timing;
import io.sluice.protocol.invoice.RefundNote;
import io.sluice.protocol.invoice.SealedPayment;
import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.route.PartTag;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.state.Report;
import io.sluice.protocol.value.LedgerId;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.TransferId;
import java.time.Instant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Something that happens to an invoice. Each may come more than once. */
public sealed interface InvoiceInput {
  /** A stored, co-signed lock asks for the secret. */
  sealed interface Asking extends InvoiceInput {
    WaitingParts.Part part();

    /** The time of the chain's head. */
    Instant now();

    /** False while the lock's channel is frozen or disputed. */
    boolean mayTakeSecret();

    default Lock lock() {
      return part().lock();
    }
  }

  /** What the node's user asks for. */
  sealed interface Command extends InvoiceInput {}

  /** Gives the held locks the secret. The time is that of a fresh head. */
  record Settle(Instant now) implements Command {}

  /** Takes no payment from now on, and gives a held one back. */
  record Cancel() implements Command {}

  /**
   * The lock is to pay the invoice alone.
   *
   * @param inTime whether the lock has the safety margin left
   * @param derived the invoice whose terms the lock carries, if the node made it and stored nothing
   */
  record Claim(
      WaitingParts.Part part,
      LedgerId ledger,
      Instant now,
      boolean inTime,
      boolean mayTakeSecret,
      @Nullable InvoiceState derived)
      implements Asking {}

  /** The lock is one part of a payment. It asks again and again, until it has an answer. */
  record PartClaim(
      PartTag tag,
      WaitingParts.Part part,
      LedgerId ledger,
      Instant now,
      boolean mayTakeSecret,
      @Nullable InvoiceState derived)
      implements Asking {}

  /**
   * The question of a lock whose payer has added to it.
   *
   * @param payment null unless it is for an invoice with no amount, which it names
   * @param note null unless it is for a fixed invoice
   * @param small whether it is for an address, and counts among the {@link SmallPayments}
   */
  record FromPayer(
      Asking asking, @Nullable SealedPayment payment, @Nullable RefundNote note, boolean small)
      implements Asking {
    @Override
    public WaitingParts.Part part() {
      return asking.part();
    }

    @Override
    public Instant now() {
      return asking.now();
    }

    @Override
    public boolean mayTakeSecret() {
      return asking.mayTakeSecret();
    }
  }

  /**
   * A lock with the invoice's hash has left its channel.
   *
   * @param tag null unless it was a part
   */
  record LockEnded(TransferId lock, LockHash hash, boolean paid, @Nullable PartTag tag)
      implements InvoiceInput {
    public static LockEnded of(TransferId lock, Report.LockEnded report) {
      return new LockEnded(
          lock,
          report.lock().hash(),
          report.failure() == null,
          PartTag.in(report.note().meta()).orElse(null));
    }
  }

  /** What a lock in this channel asks, on a fresh view of the chain. */
  static Asking of(
      ChannelState channel,
      Lock lock,
      String meta,
      ChainView chain,
      Timing timing,
      @Nullable InvoiceState derived) {
    LedgerId ledger = channel.params().ledger();
    TransferId id = TransferId.of(channel.id(), channel.counterparty(), lock.id());
    // Whoever sends the last part, or settles a hold, picks the moment. So the lock must have a
    // little more than its margin, to have all of it left when the secret reaches its channel.
    Instant until = lock.expiry().minus(timing.margin()).minus(timing.inclusion());
    WaitingParts.Part part =
        new WaitingParts.Part(channel.id(), id, channel.counterparty(), lock, until);
    boolean mayTakeSecret = !channel.lifecycle().frozen() && !channel.isLeftToChain();
    Optional<PartTag> tag = PartTag.in(meta);
    return tag.isEmpty()
        ? new Claim(
            part,
            ledger,
            chain.headTime(),
            timing.canSecure(lock.expiry(), chain),
            mayTakeSecret,
            derived)
        : new PartClaim(tag.get(), part, ledger, chain.headTime(), mayTakeSecret, derived);
  }
}
