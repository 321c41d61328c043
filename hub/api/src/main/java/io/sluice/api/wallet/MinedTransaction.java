package io.sluice.api.wallet;

import io.sluice.protocol.value.Bytes32;

/** A transaction that the chain has confirmed. */
public record MinedTransaction(Bytes32 transactionHash) {}
