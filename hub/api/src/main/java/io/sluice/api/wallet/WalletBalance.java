package io.sluice.api.wallet;

import io.sluice.protocol.value.Address;
import java.math.BigInteger;

/**
 * The node's own funds in one asset.
 *
 * @param credit what the ledger keeps for the node to claim
 */
public record WalletBalance(
    Address assetId, String symbol, int decimals, BigInteger amount, BigInteger credit) {}
