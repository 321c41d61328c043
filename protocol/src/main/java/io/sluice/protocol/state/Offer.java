package io.sluice.protocol.state;

import io.sluice.protocol.crypto.Signature;
import io.sluice.protocol.message.Operation;
import java.util.List;

/**
 * The update in flight.
 *
 * @param intentIds the intent behind each operation
 */
public record Offer(
    long version, List<Long> intentIds, List<Operation> operations, Signature signature) {}
