package io.sluice.protocol.chain;

import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.value.Secret;

/** An unpaid incoming lock whose secret is known. */
public record Claim(Lock lock, Secret secret) {}
