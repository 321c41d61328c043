package io.sluice.protocol.liquidity;

import io.sluice.protocol.value.ChannelId;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * A deposit or a withdrawal that the hub makes by itself.
 *
 * @param amount negative if it goes back to the wallet
 * @param onTrial whether no history and no fee answers for it. The hub allows few of those.
 * @param payer for a deposit on trial, the channel whose payment asked for it
 */
public record Move(
    ChannelId channel,
    BigInteger amount,
    boolean onTrial,
    @Nullable ChannelId payer,
    Instant at,
    boolean pending) {
  /** How long a move that has ended counts against the totals. */
  public static final Duration DAY = Duration.ofDays(1);

  /** How long a payer answers for a trial. */
  public static final Duration WEEK = Duration.ofDays(7);

  public boolean isDeposit() {
    return amount.signum() > 0;
  }

  public Move made() {
    return new Move(channel, amount, onTrial, payer, at, false);
  }

  public boolean counts(Instant now) {
    return pending || at.plus(payer == null ? DAY : WEEK).isAfter(now);
  }

  boolean isRecent(Instant now) {
    return pending || at.plus(DAY).isAfter(now);
  }
}
