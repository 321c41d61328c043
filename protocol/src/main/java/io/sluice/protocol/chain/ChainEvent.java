package io.sluice.protocol.chain;

import io.sluice.protocol.ledger.Half;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.ChannelId;
import java.time.Instant;

/**
 * A confirmed log of the ledger about one channel. Each carries totals, so a repeat changes
 * nothing.
 */
public sealed interface ChainEvent {
  ChannelId channel();

  /** All that was ever deposited of an asset for the party with this signing address. */
  record Deposited(ChannelId channel, Address party, Address asset, Amount total)
      implements ChainEvent {}

  /** All that the party has really withdrawn of an asset. */
  record Withdrawn(
      ChannelId channel, Address party, Address asset, Amount total, Bytes32 transaction)
      implements ChainEvent {}

  /** A dispute began or took newer halves. These are the halves that the contract now holds. */
  record Disputed(ChannelId channel, Instant deadline, Half aliceHalf, Half bobHalf)
      implements ChainEvent {
    public Half halfOf(Address payer) {
      return aliceHalf.payer().equals(payer) ? aliceHalf : bobHalf;
    }
  }

  /** The channel was closed or settled: its outcome is fixed. */
  record Concluded(ChannelId channel, Bytes32 transaction) implements ChainEvent {}

  /** One asset of a concluded channel was divided between the parties. */
  record PaidOut(
      ChannelId channel, Address asset, Amount toAlice, Amount toBob, Bytes32 transaction)
      implements ChainEvent {}
}
