package io.sluice.api.earning;

import io.sluice.protocol.value.Address;
import java.math.BigInteger;
import org.jspecify.annotations.Nullable;

/**
 * What a node has earned through one hub, in one asset.
 *
 * @param unsettled what has yet to reach the chain
 * @param payoutWaits why a payout that is due has not gone out, and what to do
 */
public record HubEarnings(
    Address hub,
    long chainId,
    Address assetId,
    BigInteger lifetime,
    BigInteger unsettled,
    @Nullable String payoutWaits) {
  public HubEarnings(
      Address hub, long chainId, Address assetId, BigInteger lifetime, BigInteger unsettled) {
    this(hub, chainId, assetId, lifetime, unsettled, null);
  }
}
