package io.sluice.api.wallet;

import java.util.List;

/** The node's own funds on one chain. */
public record WalletOnChain(long chainId, List<WalletBalance> balances) {}
