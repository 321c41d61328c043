package io.sluice.api.node;

import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Denomination;
import java.math.BigInteger;

/** An asset that a node carries, with the node's terms for it. */
public record AssetInfo(
    Address assetId,
    String symbol,
    int decimals,
    Amount feeFlat,
    long feePpm,
    Amount maxUnsecured,
    BigInteger liquidityLent) {
  public Denomination denomination() {
    return new Denomination(symbol, decimals);
  }
}
