package io.sluice.api.wallet;

import io.sluice.protocol.value.Address;
import java.util.List;

/** The node's own funds on chain. */
public record WalletInfo(Address address, List<WalletOnChain> chains) {}
