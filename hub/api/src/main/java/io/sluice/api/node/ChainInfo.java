package io.sluice.api.node;

import io.sluice.protocol.value.Address;
import java.util.List;

/**
 * One of a node's chains.
 *
 * @param fresh whether the node's view of the chain is current
 * @param unsecured whether some channel has neither gas nor a watchtower to secure its locks
 */
public record ChainInfo(
    long chainId,
    Address ledger,
    long headBlock,
    long confirmedBlock,
    long confirmations,
    boolean fresh,
    boolean hasGas,
    boolean unsecured,
    List<AssetInfo> assets) {}
