package io.sluice.api.earning;

import io.sluice.protocol.value.Address;
import java.math.BigInteger;

/**
 * What a node has earned through one hub, in one asset.
 *
 * @param unsettled what has yet to reach the chain
 */
public record HubEarnings(
    Address hub, long chainId, Address assetId, BigInteger lifetime, BigInteger unsettled) {}
