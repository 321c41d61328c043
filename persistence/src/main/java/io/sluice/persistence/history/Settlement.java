package io.sluice.persistence.history;

import io.sluice.persistence.chain.CreditTable;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.ChannelId;
import java.time.Instant;

/**
 * Funds of the node's that left a channel on chain.
 *
 * @param amount what the recipient got
 * @param fee what the other party got for submitting it
 */
public record Settlement(
    Type type,
    Instant confirmedAt,
    long chainId,
    ChannelId channel,
    Address counterparty,
    Address token,
    Amount amount,
    Amount fee,
    Address recipient,
    Bytes32 transaction) {
  public CreditTable.Transfer transfer() {
    return new CreditTable.Transfer(transaction, recipient, token, amount);
  }

  /**
   * The names are stored. A payout is a withdrawal that the node made by itself, to its
   * beneficiary. A sweep sends on to the beneficiary what a close or a dispute left in the wallet.
   */
  public enum Type {
    PAYOUT,
    WITHDRAWAL,
    CLOSE,
    DISPUTE,
    SWEEP
  }
}
