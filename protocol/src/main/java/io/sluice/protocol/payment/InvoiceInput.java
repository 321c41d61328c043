package io.sluice.protocol.payment;

import io.sluice.protocol.chain.ChainView;
import io.sluice.protocol.chain.Timing;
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
    Lock lock();
  }

  /**
   * The lock is to pay the invoice alone.
   *
   * @param now the time of the chain's head
   * @param inTime whether the lock has the safety margin left
   * @param derived the invoice whose terms the lock carries, if the node made it and stored nothing
   */
  record Claim(
      InvoiceState.Claimant by,
      LedgerId ledger,
      Lock lock,
      Instant now,
      boolean inTime,
      @Nullable InvoiceState derived)
      implements Asking {}

  /**
   * The lock is one part of a payment. It asks again and again, until it has an answer.
   *
   * @param mayTakeSecret false while its channel is frozen or disputed
   */
  record PartClaim(
      PartTag tag,
      WaitingParts.Part part,
      LedgerId ledger,
      Instant now,
      boolean mayTakeSecret,
      @Nullable InvoiceState derived)
      implements Asking {
    @Override
    public Lock lock() {
      return part.lock();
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
    Optional<PartTag> tag = PartTag.in(meta);
    if (tag.isEmpty()) {
      return new Claim(
          new InvoiceState.Claimant(channel.id(), id),
          ledger,
          lock,
          chain.headTime(),
          timing.canSecure(lock.expiry(), chain),
          derived);
    }
    // Whoever sends the last part picks the moment. So each part must have a little more than its
    // margin, to have all of it left when the secret reaches its channel.
    Instant until = lock.expiry().minus(timing.margin()).minus(timing.inclusion());
    return new PartClaim(
        tag.get(),
        new WaitingParts.Part(channel.id(), id, channel.counterparty(), lock, until),
        ledger,
        chain.headTime(),
        !channel.lifecycle().frozen() && !channel.isLeftToChain(),
        derived);
  }
}
