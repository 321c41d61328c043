package io.sluice.api.channel;

import io.sluice.api.mapping.Digits;
import io.sluice.api.mapping.SchemaName;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.ChannelId;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A channel at one moment. Each list of balances, locks and deposits is in the order of {@code
 * assetIds}. Each pair is Alice's figure, then Bob's.
 *
 * @param alice the party that proposed it
 * @param timeout how long a dispute lasts
 * @param dispute while the channel is disputed
 */
@SchemaName("Channel")
public record ChannelInfo(
    ChannelId channelAddress,
    long chainId,
    Address alice,
    Address bob,
    @Digits Duration timeout,
    Status status,
    boolean inDispute,
    List<Address> assetIds,
    List<ChannelBalance> balances,
    List<BigInteger> locked,
    List<List<Amount>> unconfirmedDeposits,
    List<ChannelPayout> payouts,
    @Digits @Nullable Instant disputeDeadline,
    @Nullable DisputeInfo dispute) {
  /** A channel's phase. */
  public enum Status {
    OPEN,
    FROZEN,
    CLOSING,
    DISPUTED,
    CLOSED
  }

  /** Returns the other party. */
  public Address counterpartyOf(Address party) {
    return party.equals(alice) ? bob : alice;
  }

  /** Returns what Alice or Bob can spend of an asset. */
  public Amount spendable(Address party, Address asset) {
    int index = assetIds.indexOf(asset);
    return index < 0 ? Amount.ZERO : balances.get(index).amount().get(party.equals(alice) ? 0 : 1);
  }
}
