package io.sluice.protocol.ledger;

import io.sluice.protocol.crypto.StructHash;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.Hashes;
import java.math.BigInteger;

/** What a party has given away of one asset over the channel's life. Both figures only grow. */
public record Total(Address asset, Amount paid, Amount withdrawn) {
  private static final Bytes32 TYPE =
      Hashes.keccak("Total(address asset,uint128 paid,uint128 withdrawn)");

  public static Total none(Address asset) {
    return new Total(asset, Amount.ZERO, Amount.ZERO);
  }

  /** Paid plus withdrawn. */
  public BigInteger given() {
    return paid.units().add(withdrawn.units());
  }

  Bytes32 structHash() {
    return new StructHash(TYPE).address(asset).amount(paid).amount(withdrawn).hash();
  }
}
