package io.sluice.protocol.ledger;

import io.sluice.protocol.value.Address;

/** One side of a channel: the key that signs, and the address that the contract pays. */
public record Party(Address signer, Address payout) {}
