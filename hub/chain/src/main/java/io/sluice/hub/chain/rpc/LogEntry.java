package io.sluice.hub.chain.rpc;

import io.sluice.protocol.value.Bytes;
import io.sluice.protocol.value.Bytes32;
import java.util.List;

/** A contract's log, and its place in the chain. */
public record LogEntry(
    long blockNumber,
    Bytes32 blockHash,
    long index,
    Bytes32 transaction,
    List<Bytes32> topics,
    Bytes data) {}
