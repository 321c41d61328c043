package io.sluice.protocol.state;

import io.sluice.protocol.crypto.Signature;
import io.sluice.protocol.ledger.Withdrawal;
import io.sluice.protocol.value.PaymentId;
import java.time.Instant;

/**
 * A signed withdrawal of ours that the chain has yet to confirm.
 *
 * @param delegated whether the other party is to submit it, for the fee
 */
public record WithdrawalOrder(
    PaymentId payment,
    Withdrawal withdrawal,
    Signature signature,
    boolean delegated,
    Instant since) {}
