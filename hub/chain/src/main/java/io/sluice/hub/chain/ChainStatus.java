package io.sluice.hub.chain;

import java.math.BigInteger;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/**
 * What an operator wants to know about one chain.
 *
 * @param confirmedBlock the newest block whose events are all stored
 * @param gasBalance the node's own coin, in wei
 * @param nextDeadline that of the most pressing call that is not mined
 * @param noGas what to send the node, if it is short of gas and no call or duty waits for that
 * @param alarms one sentence for each thing that needs attention; empty when all is well
 */
public record ChainStatus(
    long headBlock,
    long confirmedBlock,
    BigInteger gasBalance,
    int pendingTransactions,
    Optional<Instant> nextDeadline,
    Optional<String> noGas,
    List<String> alarms) {}
