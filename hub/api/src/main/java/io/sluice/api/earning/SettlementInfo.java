package io.sluice.api.earning;

import io.sluice.api.mapping.Digits;
import io.sluice.api.mapping.SchemaName;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.ChannelId;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * Funds of the node's that left a channel on chain.
 *
 * @param amount what the recipient got
 * @param fee what the other party got for submitting it
 * @param credited true if the recipient refused the funds, so that the ledger keeps them as a
 *     credit
 */
@SchemaName("Settlement")
public record SettlementInfo(
    Address hub,
    long chainId,
    Address assetId,
    @Digits long settlementId,
    Type type,
    Instant confirmedAt,
    ChannelId channelAddress,
    Amount amount,
    Amount fee,
    Address recipient,
    Bytes32 transactionHash,
    @Nullable Boolean credited,
    @Nullable String transactionUrl) {
  /**
   * A payout is a withdrawal that the node made by itself, to its beneficiary. A sweep sends on to
   * the beneficiary what a close or a dispute left in the wallet.
   */
  public enum Type {
    PAYOUT,
    WITHDRAWAL,
    CLOSE,
    DISPUTE,
    SWEEP
  }
}
