package io.sluice.protocol.simulation.ledger;

import io.sluice.protocol.chain.ChainEvent;
import java.time.Instant;
import java.util.List;

/** One block, with the ledger's logs about channels. */
public record Block(int number, Instant time, List<ChainEvent> events) {}
