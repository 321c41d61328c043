package io.sluice.protocol.liquidity;

import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.state.ChannelStatus;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.ChannelId;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * One asset in one channel that is not paid out, as the node last saw it.
 *
 * @param earnings the node's own, which are still in the channel
 * @param earningsTaken those that have left it
 * @param activeAt when its funds last moved between the parties, or were deposited
 * @param awaySince null while the party is connected
 */
public record Position(
    ChannelId channel,
    boolean open,
    Funds funds,
    BigInteger earnings,
    BigInteger earningsTaken,
    Inflow inflow,
    Instant activeAt,
    @Nullable Instant awaySince) {
  /** What it was paid earlier has no date, and so counts only if the channel is new. */
  public static Position first(ChannelState channel, Address token, Instant openedAt, Instant now) {
    Funds funds = Funds.of(channel, token);
    boolean paidLately = funds.paid().signum() > 0 && openedAt.plus(Move.DAY).isAfter(now);
    return new Position(
        channel.id(),
        channel.status() == ChannelStatus.OPEN,
        funds,
        BigInteger.ZERO,
        BigInteger.ZERO,
        paidLately ? Inflow.NONE.plus(funds.paid(), now) : Inflow.NONE,
        now,
        null);
  }

  public Position after(boolean stillOpen, Funds next, Instant now) {
    BigInteger paid = next.paid().subtract(funds.paid());
    boolean active = paid.signum() > 0 || !next.supplied().equals(funds.supplied());
    return new Position(
        channel,
        stillOpen,
        next,
        earnings,
        earningsTaken,
        paid.signum() > 0 ? inflow.plus(paid, now) : inflow,
        active ? now : activeAt,
        awaySince);
  }

  /** What the hub sends to itself through the party is no history of that party's. */
  public Position afterCircle(BigInteger sent, Instant now) {
    return new Position(
        channel, open, funds, earnings, earningsTaken, inflow.less(sent, now), activeAt, awaySince);
  }

  public Position withEarnings(BigInteger inChannel, BigInteger taken) {
    return new Position(channel, open, funds, inChannel, taken, inflow, activeAt, awaySince);
  }

  /** This very position if that is no news. */
  public Position connected(boolean connected, Instant now) {
    return connected == (awaySince == null)
        ? this
        : new Position(
            channel,
            open,
            funds,
            earnings,
            earningsTaken,
            inflow,
            activeAt,
            connected ? null : now);
  }

  /** A party that pays and leaves at once may never be seen connected. */
  Duration awayAndIdle(Instant now) {
    return awaySince != null && activeAt.isAfter(awaySince)
        ? Duration.between(activeAt, now)
        : away(now);
  }

  Duration away(Instant now) {
    return awaySince == null ? Duration.ZERO : Duration.between(awaySince, now);
  }
}
