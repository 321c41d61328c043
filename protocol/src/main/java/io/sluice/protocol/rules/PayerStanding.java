package io.sluice.protocol.rules;

import io.sluice.protocol.state.ChannelEvent;
import io.sluice.protocol.state.IncomingLock;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.util.Objects;

/**
 * What a payer's past earns it. A forward that ties up the next channel and then fails gives it
 * strikes, which cost it quota. Payments make it proven, which opens the part of each outgoing
 * channel that new keys cannot take.
 *
 * <p>The strikes are stored as the time at which the last runs out, so they fade with no write.
 */
final class PayerStanding {
  private static final long STRIKE_SECONDS = Duration.ofHours(12).toSeconds();
  private static final int MOST_STRIKES = 256;
  private static final int STRIKES_PER_HALVING = 64;

  /** All payers behind a neighbouring hub share its strikes, so an eighth of the quota stays. */
  private static final int MOST_HALVINGS = 3;

  /** The most that one lock gives, and the most that a proven payer has. */
  private static final int FEW_STRIKES = 8;

  /** A fee that is worth one reveal pays off this many strikes. */
  private static final int STRIKES_PER_REVEAL = 16;

  private static final BigInteger REVEALS_PER_PROVEN_LOCK = BigInteger.valueOf(100);

  private final Draft draft;

  PayerStanding(Draft draft) {
    this.draft = draft;
  }

  /** How often the payer's quota of locks is halved. */
  int halvings() {
    return (int) Math.min(MOST_HALVINGS, strikes() / STRIKES_PER_HALVING);
  }

  /**
   * Whether the payer's past covers a lock in this place of its quota. Each further lock needs as
   * much again, so one cheap history cannot fill a channel.
   */
  boolean isProven(Address asset, Amount amount, int place) {
    Amount paid = draft.incoming().half().half().total(asset).paid();
    return !paid.isZero()
        && strikes() <= FEW_STRIKES
        && draft
                .worth
                .revealCost(asset)
                .units()
                .multiply(REVEALS_PER_PROVEN_LOCK)
                .max(amount.units())
                .multiply(BigInteger.valueOf(place))
                .compareTo(paid.units())
            <= 0;
  }

  /**
   * For a forward that was offered to the next node and will not pay. A quick failure is free. A
   * slow one costs the fee that it did not pay, so that one large lock counts for several small.
   *
   * <p>A hub cannot tell a hold from a jam. But a lock that ends early, as a cancelled order does,
   * costs only for the part of the longest life that it can have used. So a jammer that ends its
   * locks early gets as many strikes an hour as one that lets the longest ones expire.
   */
  void onFailed(IncomingLock forward) {
    if (!draft.scratch.recentLocks.includes(forward.id())) {
      long longest = draft.state().params().disputeTimeout().toSeconds();
      // The payer could give its own lock any spare time, so the outgoing one counts.
      Instant expiry = Objects.requireNonNull(forward.nextHop()).expiry();
      long unused = Math.max(0, expiry.getEpochSecond() - now());
      long inFull = Math.min(FEW_STRIKES * STRIKE_SECONDS, secondsFor(forward));
      long added = Math.max(STRIKE_SECONDS, inFull - inFull * Math.min(unused, longest) / longest);
      long until = Math.min(now() + secondsLeft() + added, now() + MOST_STRIKES * STRIKE_SECONDS);
      if (until > draft.incoming().strikesUntil()) {
        draft.store(new ChannelEvent.StrikesChanged(until));
      }
    }
  }

  void onPaid(IncomingLock forward) {
    long seconds = secondsLeft() == 0 ? 0 : Math.min(secondsLeft(), secondsFor(forward));
    if (seconds > 0) {
      draft.store(new ChannelEvent.StrikesChanged(draft.incoming().strikesUntil() - seconds));
    }
  }

  private long strikes() {
    return (secondsLeft() + STRIKE_SECONDS - 1) / STRIKE_SECONDS;
  }

  private long secondsLeft() {
    return Math.max(0, draft.incoming().strikesUntil() - now());
  }

  /** How long the strikes last that a forward's fee is worth. */
  private long secondsFor(IncomingLock forward) {
    long reveal = Math.max(1, draft.worth.use().reveal(1));
    long gas = Math.min(draft.allowance.feeInGas(forward), reveal * MOST_STRIKES);
    return gas * STRIKES_PER_REVEAL * STRIKE_SECONDS / reveal;
  }

  private long now() {
    return draft.now().getEpochSecond();
  }
}
