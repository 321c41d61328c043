package io.sluice.hub.chain.ledger;

import io.sluice.hub.chain.rpc.Block;
import io.sluice.persistence.chain.Cursor;
import java.util.Optional;

/**
 * Three blocks of one chain, for a question about the ledger.
 *
 * @param counted the watcher's place, at or before the confirmed block
 * @param confirmed the block that the answer is about
 * @param head the only block whose state is read
 */
public record ReadPoint(Optional<Cursor> counted, Block confirmed, Block head) {}
