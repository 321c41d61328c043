package io.sluice.protocol.route;

import io.sluice.protocol.value.Amount;

/**
 * A link that had too little for a lock. Amounts are what would have reached the payee.
 *
 * @param beside what the same payment's other parts had on the link at that time
 */
public record Shortage(Paths.Edge edge, Amount refused, Amount beside) {}
