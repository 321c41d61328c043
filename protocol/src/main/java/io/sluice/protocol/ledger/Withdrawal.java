package io.sluice.protocol.ledger;

import io.sluice.protocol.crypto.StructHash;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.Hashes;

/**
 * The payer's order to take {@code toTotal - fromTotal} out of an open channel. The fee, which is
 * part of that sum, goes to the other party and the rest to the recipient.
 */
public record Withdrawal(
    Address payer, Address asset, Amount fromTotal, Amount toTotal, Address recipient, Amount fee) {
  private static final Bytes32 TYPE =
      Hashes.keccak(
          "Withdrawal(bytes32 channelId,address payer,address asset,uint128 fromTotal,"
              + "uint128 toTotal,address recipient,uint128 fee)");

  Bytes32 structHash(ChannelId channel) {
    return new StructHash(TYPE)
        .word(channel.value())
        .address(payer)
        .address(asset)
        .amount(fromTotal)
        .amount(toTotal)
        .address(recipient)
        .amount(fee)
        .hash();
  }
}
